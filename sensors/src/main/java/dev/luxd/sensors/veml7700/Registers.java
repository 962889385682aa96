package dev.luxd.sensors.veml7700;

import dev.luxd.sensors.bus.I2cDevice;

/** The registers, by their command bytes (Vishay document 84286). Each has 16 bits, low byte first. */
final class Registers {
    static final int CONFIG = 0x00;
    static final int HIGH_THRESHOLD = 0x01;
    static final int POWER_SAVING = 0x03;
    static final int ALS = 0x04;
    static final int WHITE = 0x05;
    static final int ID = 0x07;

    // CONFIG
    static final int GAIN = 0x1800;
    static final int TIME = 0x03C0;
    static final int SHUT_DOWN = 0x0001;

    // ID
    static final int ID_AT_FIRST_ADDRESS = 0xC481;
    static final int ID_AT_SECOND_ADDRESS = 0xD481;

    private Registers() {}

    static int read(I2cDevice device, int register) {
        int[] bytes = device.read(register, 2);
        return bytes[0] | bytes[1] << 8;
    }

    static void write(I2cDevice device, int register, int value) {
        device.write(register, value & 0xFF, value >> 8);
    }
}
