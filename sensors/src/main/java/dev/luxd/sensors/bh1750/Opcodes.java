package dev.luxd.sensors.bh1750;

/** The instructions, each of which is a transfer of one byte (ROHM technical note 11046EDT01). */
final class Opcodes {
    static final int POWER_DOWN = 0x00;
    static final int POWER_ON = 0x01;
    static final int CLEAR_RESULT = 0x07;

    // A mode's code is added to these.
    static final int MEASURE_CONTINUOUSLY = 0x10;
    static final int MEASURE_ONCE = 0x20;

    // The high three and the low five bits of MTreg are added to these.
    static final int MTREG_HIGH = 0x40;
    static final int MTREG_LOW = 0x60;

    private Opcodes() {}
}
