/* The fake VD6283 of the server's tests, server/src/test/c/fake-vd6283.c, whose header describes its scene.
 * That file is linked into this program and replaces open() and ioctl(), so the calls below reach it and not the kernel.
 */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "chip.h"

static bool answer(struct relay_message *message) {
  static int fake_bus = -1;
  if (fake_bus < 0) {
    setenv("FAKE_VD6283", "/run/scenes/vd6283", 1);
    fake_bus = open("/dev/i2c-1", O_RDWR);
  }
  struct i2c_msg forwarded = {
      .addr = message->address, .flags = message->reading ? I2C_M_RD : 0, .len = message->length, .buf = message->bytes};
  return ioctl(fake_bus, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){.msgs = &forwarded, .nmsgs = 1}) == 1;
}

const struct chip vd6283 = {.name = "vd6283", .answer = answer};
