package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.driver.ChipConnection;
import java.util.List;
import java.util.Optional;

/**
 * Writes settings in a variant's own encoding, and detects when the chip has lost them.
 *
 * <p>The chip has no reset flag. Instead, two registers that reset to 0 are checked: ENABLE and the high light
 * threshold. After one is written the other is read back, which detects a power cut between any two transfers.
 */
final class RegisterAccess {
    /**
     * An ENABLE value that powers the chip down (WEN has no effect without PON) but differs from the reset value, 0.
     */
    static final int ASLEEP = Registers.WEN;

    private final ChipConnection connection;
    private final Variant variant;
    private int enable;
    private int lightHigh;

    RegisterAccess(ChipConnection connection, Variant variant) {
        this.connection = connection;
        this.variant = variant;
    }

    /** Stops the chip and initialises the registers that no setting covers, which another program may have changed. */
    void initialise() {
        write(Registers.ENABLE, ASLEEP);
        enable = ASLEEP;
        if (!variant.hasColour()) {
            write(Registers.PTIME, 0xFF);
        }
        if (variant == Variant.APDS9930 || variant == Variant.APDS9960) {
            write(Registers.POFFSET, 0);
        }
        if (variant == Variant.APDS9960) {
            write(Registers.POFFSET_UR, 0);
            write(Registers.CONFIG2, 0x01);
            write(Registers.CONFIG3, 0);
        }
        writeThresholds(Optional.empty(), Optional.empty());
    }

    void writeEnable(int bits) {
        write(Registers.ENABLE, bits);
        enable = bits;
        int[] high = read(Registers.AIHT, 2);
        requireUnchanged((high[0] | high[1] << 8) == lightHigh);
    }

    void writeConfig(Config config) {
        boolean is9960 = variant == Variant.APDS9960;
        boolean reduced = config.gain() == Variant.REDUCED_GAIN;
        write(Registers.ATIME, -config.steps() & 0xFF);
        write(Registers.WTIME, -config.waitSteps() & 0xFF);
        write(
                Registers.CONFIG,
                (is9960 ? Registers.CONFIG_9960 : 0)
                        | (config.longWait() ? Registers.WLONG : 0)
                        | (reduced ? Registers.AGL : 0));
        write(Registers.PPULSE, is9960 ? Registers.PPLEN_8_US | Math.max(0, config.pulses() - 1) : config.pulses());
        write(
                Registers.CONTROL,
                List.of(LedDrive.values()).indexOf(config.drive()) << 6
                        | (is9960 ? 0 : Registers.PDIODE)
                        | variant.proximityGains().indexOf(config.proximityGain()) << 2
                        | (reduced ? 0 : variant.gainsByCode().indexOf(config.gain())));
        checkNotReset();
    }

    /** Without a threshold a channel gets persistence code 0, and so flags the end of every cycle. */
    void writeThresholds(Optional<Threshold> light, Optional<Threshold> proximity) {
        lightHigh = light.map(Threshold::high).orElse(0xFFFF);
        writeWord(Registers.AILT, light.map(Threshold::low).orElse(0));
        writeWord(Registers.AIHT, lightHigh);
        int low = proximity.map(Threshold::low).orElse(0);
        int high = proximity.map(Threshold::high).orElse(variant.maxProximity());
        if (variant == Variant.APDS9960) {
            write(Registers.PILT + 1, low);
            write(Registers.PIHT + 1, high);
        } else {
            writeWord(Registers.PILT, low);
            writeWord(Registers.PIHT, high);
        }
        int lightCode = light.map(t -> Registers.LIGHT_PERSISTENCE.indexOf(t.persistence()) + 1)
                .orElse(0);
        write(Registers.PERS, proximity.map(Threshold::persistence).orElse(0) << 4 | lightCode);
        checkNotReset();
    }

    /** Fails if the chip has been reset since ENABLE was written. */
    void checkNotReset() {
        requireUnchanged(read(Registers.ENABLE) == enable);
    }

    int read(int register) {
        return read(register, 1)[0];
    }

    int[] read(int register, int length) {
        return connection.device().read(command(register), length);
    }

    void write(int register, int... data) {
        connection.device().write(command(register), data);
    }

    private void writeWord(int register, int value) {
        write(register, value & 0xFF, value >> 8);
    }

    private int command(int register) {
        return (variant == Variant.APDS9960 ? Registers.REPEATED : Registers.ADVANCING) | register;
    }

    private void requireUnchanged(boolean unchanged) {
        if (!unchanged) {
            throw connection.lostSettings();
        }
    }
}
