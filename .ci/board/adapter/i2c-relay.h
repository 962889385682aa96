/* What passes through /dev/i2c-relay. The program that plays the chips reads one message, and writes it back answered. */
#ifndef I2C_RELAY_H
#define I2C_RELAY_H

#include <linux/types.h>

struct relay_message {
  __u8 address;
  __u8 reading;
  __u8 repeated_start; /* No stop condition lies between the previous message and this one. */
  __u8 acknowledged;   /* Set by the answer. */
  __u8 length;
  __u8 bytes[255]; /* The bytes that were written, or the answer to a read. */
};

#endif
