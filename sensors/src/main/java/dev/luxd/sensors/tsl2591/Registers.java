package dev.luxd.sensors.tsl2591;

/** The registers, by their command bytes (ams datasheet v2-04). The pointer advances during a transfer. */
final class Registers {
    static final int ENABLE = 0xA0;
    static final int CONTROL = 0xA1;
    static final int ID = 0xB2;
    static final int STATUS = 0xB3;
    static final int DATA = 0xB4;

    // ENABLE
    static final int POWER_OFF = 0x00;
    static final int POWER_ON_AND_MEASURE = 0x03;

    // CONTROL
    static final int GAIN = 0x30;
    static final int TIME = 0x07;

    // ID
    static final int TSL2591_ID = 0x50;

    // STATUS
    static final int AVALID = 0x01;

    private Registers() {}
}
