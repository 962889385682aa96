/* A Vishay VEML6030 at 0x48, after the VEML7700's datasheet (84286) and application note (84323). It is 30 % slow, which
 * they allow. It has no ready flag, and its result stays through a shutdown and a change of settings.
 */
#include "chip.h"
#include "integration.h"

enum { ADDRESS = 0x48 };
enum { CONFIGURATION = 0, POWER_SAVING = 3, ALS = 4, WHITE = 5, ID = 7, REGISTER_COUNT };
enum { SHUT_DOWN = 0x0001, RESERVED_BITS = 0xE40C };

static const double GAINS[4] = {1, 2, 0.125, 0.25};
/* The codes that are left out are undefined. */
static const double TIMES_MS[16] = {[0xC] = 25, [0x8] = 50, [0] = 100, [1] = 200, [2] = 400, [3] = 800};
static const double SLOWNESS = 1.3, WAKE_UP_MS = 2.5;

static struct state {
  int registers[REGISTER_COUNT];
  int pointer;
  double counts_per_lux; /* Of the cycle under way, which ends under the settings that it began with. */
  struct integration integration;
} state;

static void power_up(void) { state = (struct state){.registers = {[CONFIGURATION] = SHUT_DOWN, [ID] = 0xD481}}; }

static bool is_running(void) { return !(state.registers[CONFIGURATION] & SHUT_DOWN); }

static double time_ms(int configuration) { return TIMES_MS[configuration >> 6 & 15]; }

static void start_cycle(double delay_ms) {
  int configuration = state.registers[CONFIGURATION];
  state.counts_per_lux = GAINS[configuration >> 11 & 3] * time_ms(configuration) / 6.72;
  state.integration = start_integration(delay_ms, time_ms(configuration) * SLOWNESS);
}

/* The chip reads low in bright light. This inverts the application note's correction, by bisection. */
static double uncorrected(double lux) {
  double low = 0, high = lux;
  for (int i = 0; i < 40; i++) {
    double x = (low + high) / 2;
    if ((((6.0135e-13 * x - 9.3924e-9) * x + 8.1488e-5) * x + 1.0023) * x < lux) {
      low = x;
    } else {
      high = x;
    }
  }
  return low;
}

static void expose(double ms, double lux) {
  while (is_running() && integrate(&state.integration, &ms, lux)) {
    double count = uncorrected(state.integration.mean) * state.counts_per_lux;
    state.registers[ALS] = fmin(round(count), 0xFFFF);
    state.registers[WHITE] = fmin(round(count * 1.2), 0xFFFF);
    int saving = state.registers[POWER_SAVING];
    start_cycle(saving & 1 ? 500 << (saving >> 1 & 3) : 0);
  }
}

static bool store(const struct relay_message *message) {
  int value = message->bytes[1] | message->bytes[2] << 8;
  bool undefined = (value & RESERVED_BITS) || time_ms(value) == 0;
  if (state.pointer > POWER_SAVING) return forbid(message, "a write to a read-only register");
  if (state.pointer == CONFIGURATION && undefined) return forbid(message, "an undefined configuration");

  bool was_running = is_running();
  state.registers[state.pointer] = value;
  if (!was_running && is_running()) start_cycle(WAKE_UP_MS);
  return true;
}

static bool answer(struct relay_message *message) {
  if (message->address != ADDRESS) return false;
  if (message->length == 0) return true;
  if (message->reading) {
    if (!message->repeated_start || message->length > 2) return forbid(message, "a read that is not of one register");
    message->bytes[0] = state.registers[state.pointer];
    message->bytes[1] = state.registers[state.pointer] >> 8;
    return true;
  }
  if (message->bytes[0] >= REGISTER_COUNT) return forbid(message, "no such register");
  state.pointer = message->bytes[0];
  if (message->length == 1) return true;
  return message->length == 3 ? store(message) : forbid(message, "a write that is not of one register");
}

const struct chip veml6030 = {.name = "veml6030", .answer = answer, .power_up = power_up, .expose = expose};
