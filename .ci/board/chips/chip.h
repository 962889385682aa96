/* A fake chip. To add one, define it in a file of this folder, declare it below, and list it in main.c. */
#ifndef CHIP_H
#define CHIP_H

#include <stdbool.h>

#include "i2c-relay.h"

struct chip {
  /* The chip is on the bus while the file /run/scenes/NAME exists. That file says what the chip sees. */
  const char *name;
  /* Returns whether the chip acknowledges. Every chip gets every message, so it must check the address. */
  bool (*answer)(struct relay_message *message);
};

extern const struct chip vd6283;

#endif
