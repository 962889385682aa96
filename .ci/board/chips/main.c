/* Answers the messages of the board's I2C adapter with fake chips. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "chip.h"

static const struct chip *const CHIPS[] = {&vd6283};
enum { CHIP_COUNT = sizeof CHIPS / sizeof *CHIPS };

static bool is_connected(const struct chip *chip) {
  char path[64];
  snprintf(path, sizeof path, "/run/scenes/%s", chip->name);
  return access(path, F_OK) == 0;
}

int main(void) {
  int relay = open("/dev/i2c-relay", O_RDWR);
  struct relay_message message;
  while (read(relay, &message, sizeof message) > 0) {
    for (int i = 0; i < CHIP_COUNT && !message.acknowledged; i++) {
      message.acknowledged = is_connected(CHIPS[i]) && CHIPS[i]->answer(&message);
    }
    if (write(relay, &message, sizeof message) < 0) break;
  }
  err(1, "/dev/i2c-relay");
}
