package dev.luxd.sensors.tsl4531x;

/** The registers, by their command bytes (datasheet TAOS112). */
final class Registers {
    static final int CONTROL = 0x80;
    static final int CONFIG = 0x81;
    static final int DATA = 0x84;
    static final int ID = 0x8A;

    // CONTROL
    static final int MODE = 0x03;
    static final int POWER_DOWN = 0;
    static final int SINGLE_SHOT = 2;
    static final int CONTINUOUS = 3;

    // CONFIG
    static final int TCNTRL = 0x03;
    static final int PSAVESKIP = 0x08;

    private Registers() {}
}
