package dev.luxd.sensors.apds99xx;

import java.util.List;

/** The register map, by offset. 16-bit values are low byte first. */
final class Registers {
    static final int ADDRESS = 0x39;

    /**
     * Command types: repeat one register, or auto-increment. The 9960 has only the first, and auto-increments with it;
     * its addresses 0xA0 to 0xAF are gesture registers.
     */
    static final int REPEATED = 0x80;

    static final int ADVANCING = 0xA0;
    static final int CLEAR_PROXIMITY = 0xE5;
    static final int CLEAR_LIGHT = 0xE6;
    static final int CLEAR_BOTH = 0xE7;

    static final int ENABLE = 0x00;
    static final int ATIME = 0x01;
    static final int PTIME = 0x02;
    static final int WTIME = 0x03;
    static final int AILT = 0x04;
    static final int AIHT = 0x06;
    static final int PILT = 0x08;
    static final int PIHT = 0x0A;
    static final int PERS = 0x0C;
    static final int CONFIG = 0x0D;
    static final int PPULSE = 0x0E;
    static final int CONTROL = 0x0F;
    static final int CONFIG2 = 0x10;
    static final int ID = 0x12;
    static final int STATUS = 0x13;
    static final int DATA = 0x14;
    static final int POFFSET_UR = 0x1D;
    static final int POFFSET = 0x1E;
    static final int CONFIG3 = 0x1F;

    // ENABLE
    static final int PON = 0x01;
    static final int AEN = 0x02;
    static final int PEN = 0x04;
    static final int WEN = 0x08;
    static final int AIEN = 0x10;
    static final int PIEN = 0x20;

    // CONFIG
    static final int WLONG = 0x02;
    static final int AGL = 0x04;
    static final int CONFIG_9960 = 0x60;

    // PPULSE of the 9960
    static final int PPLEN_8_US = 0x40;

    // CONTROL: the only valid choice of proximity diode. On the 9960 this field is reserved.
    static final int PDIODE = 0x20;

    // STATUS; the last two are the 9960's.
    static final int AVALID = 0x01;
    static final int PVALID = 0x02;
    static final int AINT = 0x10;
    static final int PINT = 0x20;
    static final int PGSAT = 0x40;
    static final int CPSAT = 0x80;

    /** The cycles that the APERS codes 1 to 15 stand for. Code 0 flags every cycle, whatever its result. */
    static final List<Integer> LIGHT_PERSISTENCE = List.of(1, 2, 3, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60);

    static final int MAX_PROXIMITY_PERSISTENCE = 15;

    private Registers() {}
}
