/* A kernel module with two I2C adapters, whose messages are answered by the program that has /dev/i2c-relay open.
 * Both lead to the same chips. Bus 1 can do what a Raspberry Pi's can, and bus 2 has no I2C block transfers.
 */
#include <linux/i2c.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "i2c-relay.h"

#define ANSWER_TIMEOUT (20 * HZ)

static DEFINE_MUTEX(one_transfer_at_a_time);
static DECLARE_COMPLETION(asked);
static DECLARE_COMPLETION(answered);
static struct relay_message pending;

static int relay(struct i2c_msg *message, bool repeated_start) {
  bool reading = message->flags & I2C_M_RD;

  if (message->len > sizeof pending.bytes) return -EOPNOTSUPP;
  pending = (struct relay_message){
      .address = message->addr, .reading = reading, .repeated_start = repeated_start, .length = message->len};
  if (!reading) memcpy(pending.bytes, message->buf, message->len);

  reinit_completion(&answered);
  complete(&asked);
  if (!wait_for_completion_timeout(&answered, ANSWER_TIMEOUT)) return -ETIMEDOUT;

  /* This is the error of a Raspberry Pi's adapter, i2c-bcm2835. */
  if (!pending.acknowledged) return -EREMOTEIO;
  if (reading) memcpy(message->buf, pending.bytes, message->len);
  return 0;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count) {
  int error = 0, i;

  mutex_lock(&one_transfer_at_a_time);
  for (i = 0; i < count && !error; i++) error = relay(&messages[i], i > 0);
  mutex_unlock(&one_transfer_at_a_time);
  return error ? error : count;
}

static u32 functionality(struct i2c_adapter *adapter) {
  if (adapter->nr == 1) return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
  return I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_I2C_BLOCK;
}

static const struct i2c_algorithm algorithm = {.master_xfer = transfer, .functionality = functionality};
static struct i2c_adapter full_adapter = {.owner = THIS_MODULE, .algo = &algorithm, .nr = 1, .name = "relay"};
static struct i2c_adapter smbus_adapter = {.owner = THIS_MODULE, .algo = &algorithm, .nr = 2, .name = "SMBus relay"};

static ssize_t give_message(struct file *file, char __user *buffer, size_t size, loff_t *offset) {
  if (size != sizeof pending) return -EINVAL;
  if (wait_for_completion_interruptible(&asked)) return -ERESTARTSYS;
  return copy_to_user(buffer, &pending, size) ? -EFAULT : size;
}

static ssize_t take_answer(struct file *file, const char __user *buffer, size_t size, loff_t *offset) {
  if (size != sizeof pending) return -EINVAL;
  if (copy_from_user(&pending, buffer, size)) return -EFAULT;
  complete(&answered);
  return size;
}

static const struct file_operations operations = {.owner = THIS_MODULE, .read = give_message, .write = take_answer};
static struct miscdevice device = {.minor = MISC_DYNAMIC_MINOR, .name = "i2c-relay", .fops = &operations};

/* The board stops if this fails, and never unloads the module, so nothing is ever undone. */
static int __init start(void) {
  int error = misc_register(&device);

  if (!error) error = i2c_add_numbered_adapter(&full_adapter);
  if (!error) error = i2c_add_numbered_adapter(&smbus_adapter);
  return error;
}
module_init(start);

/* The kernel keeps part of its I2C interface for modules that declare a licence compatible with its own. */
MODULE_LICENSE("GPL");
