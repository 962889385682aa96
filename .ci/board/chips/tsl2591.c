/* An ams TSL2591 at 0x29, with the gains, the full scale and the slowest timing of its datasheet of 2013 (ams163.5).
 * It sees a white LED. The maker gives no formula for lux, so the counts follow the one that Linux and Arduino use.
 */
#include "chip.h"
#include "integration.h"

enum { ADDRESS = 0x29, READ_ONLY_ADDRESS = 0x28 };
enum { FORM = 0xE0, NORMAL_FORM = 0xA0, SPECIAL_FORM = 0xE0 };
enum { ENABLE = 0x00, CONTROL = 0x01, PERSIST = 0x0C, ID = 0x12, STATUS = 0x13, CH0 = 0x14, CH1 = 0x16, REGISTER_COUNT = 32 };
enum { POWERED_AND_MEASURING = 0x03, RESET = 0x80, AVALID = 0x01, MAX_STEPS = 6 };

static const double GAINS[4] = {1, 25, 428, 9876};
static const double SLOWEST_STEP_MS = 108, INFRARED_SHARE = 0.13;

static struct state {
  unsigned char registers[REGISTER_COUNT];
  int pointer;
  int steps; /* Of the cycle under way. A new gain acts at once, and so spoils that cycle's result. */
  struct integration integration;
} state;

static void power_up(void) { state = (struct state){.registers = {[ID] = 0x50}}; }

static bool is_running(void) { return (state.registers[ENABLE] & POWERED_AND_MEASURING) == POWERED_AND_MEASURING; }

static void start_cycle(void) {
  state.steps = (state.registers[CONTROL] & 7) + 1;
  state.integration = start_integration(0, state.steps * SLOWEST_STEP_MS);
}

static void publish(int channel, double count) {
  int clipped = fmin(round(count), state.steps == 1 ? 37888 : 65535);
  state.registers[channel] = clipped;
  state.registers[channel + 1] = clipped >> 8;
}

/* The formula is lux = (CH0 - CH1)^2 / CH0 * 408 / (ms * gain). */
static void expose(double ms, double lux) {
  double gain = GAINS[state.registers[CONTROL] >> 4 & 3];
  while (is_running() && integrate(&state.integration, &ms, lux * gain)) {
    double count = state.integration.mean * state.steps * 100 / 408 / pow(1 - INFRARED_SHARE, 2);
    publish(CH0, count);
    publish(CH1, count * INFRARED_SHARE);
    state.registers[STATUS] |= AVALID;
    start_cycle();
  }
}

static int next_register(void) {
  int current = state.pointer;
  state.pointer = (current + 1) % REGISTER_COUNT;
  return current;
}

static bool store(const struct relay_message *message, int at, int value) {
  if (at > PERSIST) return forbid(message, "a write to a read-only register");
  if (at == CONTROL && (value & RESET)) {
    /* A real chip resets before it has acknowledged. */
    power_up();
    return false;
  }
  if (at == CONTROL && (value & 7) >= MAX_STEPS) return forbid(message, "an undefined time");

  bool was_running = is_running();
  state.registers[at] = value;
  if (!was_running && is_running()) {
    state.registers[STATUS] &= ~AVALID;
    start_cycle();
  }
  return true;
}

static bool obey(const struct relay_message *message) {
  int command = message->bytes[0];
  /* The special functions only concern interrupts, which are not modelled. */
  if ((command & FORM) == SPECIAL_FORM) return true;
  if ((command & FORM) != NORMAL_FORM) return forbid(message, "a reserved form of command");
  state.pointer = command & ~FORM;
  for (int i = 1; i < message->length; i++) {
    if (!store(message, next_register(), message->bytes[i])) return false;
  }
  return true;
}

static bool answer(struct relay_message *message) {
  if (message->address == READ_ONLY_ADDRESS) return message->reading;
  if (message->address != ADDRESS) return false;
  if (!message->reading) return message->length == 0 || obey(message);
  for (int i = 0; i < message->length; i++) message->bytes[i] = state.registers[next_register()];
  return true;
}

const struct chip tsl2591 = {.name = "tsl2591", .answer = answer, .power_up = power_up, .expose = expose};
