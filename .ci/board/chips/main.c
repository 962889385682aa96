/* Answers the messages of the board's I2C adapter with fake chips, and shows each chip the light of its scene. */
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "chip.h"

struct scene {
  bool connected;
  int unplugged;
  double lux;
  double written_ms;
};

static struct connection {
  const struct chip *chip;
  bool powered;
  double lux;
  double exposed_until_ms;
} connections[] = {{&vd6283}, {&bh1750}, {&veml6030}, {&tsl2591}};

enum { CONNECTION_COUNT = sizeof connections / sizeof *connections };

bool forbid(const struct relay_message *message, const char *reason) {
  FILE *log = fopen("/run/forbidden", "a");
  fprintf(log, "0x%02x: %s:", message->address, reason);
  for (int i = 0; i < message->length && !message->reading; i++) fprintf(log, " %02x", message->bytes[i]);
  fputc('\n', log);
  fclose(log);
  return false;
}

static double milliseconds(struct timespec time) { return time.tv_sec * 1e3 + time.tv_nsec / 1e6; }

static struct scene read_scene(const struct chip *chip) {
  char path[64];
  snprintf(path, sizeof path, "/run/scenes/%s", chip->name);
  FILE *file = fopen(path, "r");
  if (!file) return (struct scene){.connected = false};

  struct stat status;
  fstat(fileno(file), &status);
  struct scene scene = {.connected = true, .written_ms = milliseconds(status.st_mtim)};
  for (char line[256]; fgets(line, sizeof line, file);) {
    sscanf(line, "lux %lf", &scene.lux);
    sscanf(line, "unplugged %d", &scene.unplugged);
  }
  fclose(file);
  return scene;
}

/* Brings a chip up to the present. The light changed at the moment when the scene file was written. */
static void follow(struct connection *connection, struct scene scene) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  double now_ms = milliseconds(now);
  bool was_powered = connection->powered;
  connection->powered = !scene.unplugged;

  if (was_powered) {
    double change_ms = fmax(scene.written_ms, connection->exposed_until_ms);
    connection->chip->expose(change_ms - connection->exposed_until_ms, connection->lux);
    connection->chip->expose(now_ms - change_ms, scene.lux);
  } else {
    connection->chip->power_up();
  }
  connection->lux = scene.lux;
  connection->exposed_until_ms = now_ms;
}

static bool offer(struct connection *connection, struct relay_message *message) {
  struct scene scene = read_scene(connection->chip);
  if (!scene.connected) {
    connection->powered = false;
    return false;
  }
  if (connection->chip->expose) {
    follow(connection, scene);
    if (!connection->powered) return false;
  }
  return connection->chip->answer(message);
}

int main(void) {
  int relay = open("/dev/i2c-relay", O_RDWR);
  struct relay_message message;
  while (read(relay, &message, sizeof message) > 0) {
    for (int i = 0; i < CONNECTION_COUNT; i++) message.acknowledged |= offer(&connections[i], &message);
    if (write(relay, &message, sizeof message) < 0) break;
  }
  err(1, "/dev/i2c-relay");
}
