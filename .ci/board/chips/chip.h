/* A fake chip. To add one, define it in a file of this folder, declare it below, and list it in main.c.
 * Write it from the datasheet and not from luxd's driver or simulator, so that they cannot share a mistake.
 *
 * A chip is on the bus while its scene file, /run/scenes/NAME, exists. That file may have these lines:
 *   lux 500       the light on the chip; 0 by default
 *   unplugged 1   no acknowledge; the chip comes back as after power-up
 */
#ifndef CHIP_H
#define CHIP_H

#include <stdbool.h>

#include "i2c-relay.h"

struct chip {
  const char *name;
  /* Returns whether the chip acknowledges. Every chip gets every message, so it must check the address. */
  bool (*answer)(struct relay_message *message);
  /* Puts the chip into its state after power-up. A chip that follows its scene by itself leaves out this and `expose`. */
  void (*power_up)(void);
  /* Lets some milliseconds of steady light pass. Before each message, it is called for the time since the last one. */
  void (*expose)(double ms, double lux);
};

extern const struct chip bh1750, tsl2591, vd6283, veml6030;

/* Records a message that the datasheet forbids in /run/forbidden, and returns false, for no acknowledge. */
bool forbid(const struct relay_message *message, const char *reason);

#endif
