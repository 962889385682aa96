package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.bus.I2cDevice;

/** The register map. Those marked "ST" are not in the datasheet, and are known from ST's driver alone. */
final class Registers {
    static final int DEVICE_ID = 0x00;
    static final int REVISION = 0x01;
    static final int STATUS = 0x02;
    static final int CONTROL = 0x03;
    static final int INTER_MEASUREMENT = 0x04;
    static final int EXPOSURE_HIGH = 0x1D;
    static final int EXPOSURE_LOW = 0x1E;
    static final int ENABLE_CLEAR = 0x2D;
    static final int ENABLE_OTHERS = 0x2E;
    static final int CLAMP_CLEAR = 0x2F; // ST
    static final int CLAMP_OTHERS = 0x30; // ST
    static final int FLICKER = 0x31;
    static final int PEDESTAL = 0x32;
    static final int SATURATION_HIGH = 0x33; // ST
    static final int SATURATION_LOW = 0x34; // ST
    static final int SDA_DRIVE = 0x3C;
    static final int FAST_OSCILLATOR = 0x3D; // ST
    static final int FAST_TRIM_HIGH = 0x3E; // ST
    static final int FAST_TRIM_LOW = 0x3F; // ST
    static final int SLOW_TRIM = 0x40; // ST
    static final int GPIO1_DRIVER = 0x41;
    static final int GPIO1_SIGNAL = 0x47; // ST, as are all from here on
    static final int OTP_CONTROL = 0x58;
    static final int OTP_STATUS = 0x5A;
    static final int OTP_BANK_0 = 0x5B;
    static final int OTP_BANK_1 = 0x63;
    static final int PINS = 0x71;
    static final int DIODE_MEAN = 0x72;
    static final int DITHER_ENABLE = 0x76;
    static final int DITHER_STEP_SIZE = 0x77;
    static final int DITHER_STEP_TIME = 0x78;
    static final int DITHER_STEP_COUNT = 0x79;
    static final int SOFT_RESET = 0xFE;

    static final int VD6283_ID = 0x70;
    static final int VD6283_REVISION = 0xBD;
    static final int STATUS_ACKNOWLEDGE = 0x01;
    static final int STATUS_NOT_READY = 0x02;
    static final int CONTROL_SINGLE_SHOT = 0x01;
    static final int CONTROL_CONTINUOUS = 0x07;
    static final int FLICKER_ON = 0x01;
    static final int FLICKER_CHANNEL = 0x0E;
    static final int FLICKER_ROUTING = 0x30;
    static final int FLICKER_NO_PEDESTAL = 0x40;
    static final int PEDESTAL_MASK = 0x07;
    static final int PEDESTAL_AT_RESET = 5;
    static final int PEDESTAL_RECOMMENDED = 3;
    static final int SDA_DRIVE_MASK = 0x07;
    static final int OTP_READY = 0x0A;
    static final int PINS_GPIO2_INPUT = 0x01;
    static final int DIODES_VISIBLE = 0x07;
    static final int DIODES_COVERED = 0x18;
    static final int DIODE_MEAN_ALL = 0x3F;

    private Registers() {}

    /** The first of three bytes, most significant first. */
    static int data(Channel channel) {
        return 0x06 + 4 * channel.index();
    }

    static int gain(Channel channel) {
        return 0x25 + channel.index();
    }

    static int diodes(Channel channel) {
        return 0x6B + channel.index();
    }

    /** Changes the bits of a mask and keeps the others. */
    static void update(I2cDevice device, int register, int mask, int bits) {
        device.write(register, (device.read(register) & ~mask) | bits);
    }
}
