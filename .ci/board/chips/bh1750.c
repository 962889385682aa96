/* A ROHM BH1750FVI at 0x23, of typical sensitivity and as slow as its datasheet (11046EDT01) allows.
 * It has no registers: a write is one opcode, and a read gives the last result, however old.
 */
#include "chip.h"
#include "integration.h"

enum { ADDRESS = 0x23, DEFAULT_MTREG = 69, MIN_MTREG = 31, MAX_MTREG = 254 };
enum { POWER_DOWN = 0x00, POWER_ON = 0x01, CLEAR = 0x07, MTREG_HIGH = 0x40, MTREG_LOW = 0x60 };
/* An opcode that measures is one of the first two plus one of the last three. */
enum { CONTINUOUS = 0x10, ONCE = 0x20, MODE_H = 0, MODE_H2 = 1, MODE_L = 3 };

static struct state {
  bool on;
  int mtreg;
  int opcode; /* Of the measurement under way, or 0. */
  double counts_per_lux;
  struct integration integration;
  int result;
} state;

static void power_up(void) { state = (struct state){.mtreg = DEFAULT_MTREG}; }

static void measure(int opcode) {
  int mode = opcode & 3;
  double scale = (double)state.mtreg / DEFAULT_MTREG;
  state.on = true;
  state.opcode = opcode;
  state.counts_per_lux = 1.2 * scale * (mode == MODE_H2 ? 2 : 1);
  state.integration = start_integration(0, (mode == MODE_L ? 24 : 180) * scale);
}

static void expose(double ms, double lux) {
  while (state.opcode && integrate(&state.integration, &ms, lux)) {
    state.result = fmin(round(state.integration.mean * state.counts_per_lux), 0xFFFF);
    if ((state.opcode & 3) == MODE_L && state.result < 0xFFFF) state.result &= ~3;
    if (state.opcode & CONTINUOUS) {
      measure(state.opcode);
    } else {
      state.opcode = 0;
      state.on = false;
    }
  }
}

static bool obey(const struct relay_message *message) {
  int opcode = message->bytes[0];
  switch (opcode) {
    case POWER_DOWN:
      state.on = false;
      state.opcode = 0;
      return true;
    case POWER_ON:
      state.on = true;
      return true;
    case CLEAR:
      if (state.on) state.result = 0;
      return true;
    case CONTINUOUS + MODE_H:
    case CONTINUOUS + MODE_H2:
    case CONTINUOUS + MODE_L:
    case ONCE + MODE_H:
    case ONCE + MODE_H2:
    case ONCE + MODE_L:
      if (state.mtreg < MIN_MTREG || state.mtreg > MAX_MTREG) return forbid(message, "MTreg is out of range");
      measure(opcode);
      return true;
    case MTREG_HIGH ... MTREG_HIGH + 0x07:
      state.mtreg = (opcode & 0x07) << 5 | (state.mtreg & 0x1F);
      return true;
    case MTREG_LOW ... MTREG_LOW + 0x1F:
      state.mtreg = (state.mtreg & 0xE0) | (opcode & 0x1F);
      return true;
    default:
      return forbid(message, "no such opcode");
  }
}

static bool answer(struct relay_message *message) {
  if (message->address != ADDRESS) return false;
  if (message->length == 0) return true;
  if (!message->reading) return message->length == 1 ? obey(message) : forbid(message, "more than one opcode");
  if (message->repeated_start) return forbid(message, "a command byte before a read");
  if (message->length != 2) return forbid(message, "a read that is not of two bytes");
  message->bytes[0] = state.result >> 8;
  message->bytes[1] = state.result;
  return true;
}

const struct chip bh1750 = {.name = "bh1750", .answer = answer, .power_up = power_up, .expose = expose};
