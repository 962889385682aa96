package dev.luxd.sensors.apds99xx;

import static dev.luxd.sensors.apds99xx.Registers.AEN;
import static dev.luxd.sensors.apds99xx.Registers.AGL;
import static dev.luxd.sensors.apds99xx.Registers.AIHT;
import static dev.luxd.sensors.apds99xx.Registers.AILT;
import static dev.luxd.sensors.apds99xx.Registers.AINT;
import static dev.luxd.sensors.apds99xx.Registers.ATIME;
import static dev.luxd.sensors.apds99xx.Registers.AVALID;
import static dev.luxd.sensors.apds99xx.Registers.CONFIG;
import static dev.luxd.sensors.apds99xx.Registers.CONFIG2;
import static dev.luxd.sensors.apds99xx.Registers.CONFIG_9960;
import static dev.luxd.sensors.apds99xx.Registers.CONTROL;
import static dev.luxd.sensors.apds99xx.Registers.CPSAT;
import static dev.luxd.sensors.apds99xx.Registers.DATA;
import static dev.luxd.sensors.apds99xx.Registers.ENABLE;
import static dev.luxd.sensors.apds99xx.Registers.ID;
import static dev.luxd.sensors.apds99xx.Registers.LIGHT_PERSISTENCE;
import static dev.luxd.sensors.apds99xx.Registers.PDIODE;
import static dev.luxd.sensors.apds99xx.Registers.PEN;
import static dev.luxd.sensors.apds99xx.Registers.PERS;
import static dev.luxd.sensors.apds99xx.Registers.PGSAT;
import static dev.luxd.sensors.apds99xx.Registers.PIHT;
import static dev.luxd.sensors.apds99xx.Registers.PILT;
import static dev.luxd.sensors.apds99xx.Registers.PINT;
import static dev.luxd.sensors.apds99xx.Registers.PON;
import static dev.luxd.sensors.apds99xx.Registers.PPLEN_8_US;
import static dev.luxd.sensors.apds99xx.Registers.PPULSE;
import static dev.luxd.sensors.apds99xx.Registers.PTIME;
import static dev.luxd.sensors.apds99xx.Registers.PVALID;
import static dev.luxd.sensors.apds99xx.Registers.STATUS;
import static dev.luxd.sensors.apds99xx.Registers.WEN;
import static dev.luxd.sensors.apds99xx.Registers.WLONG;
import static dev.luxd.sensors.apds99xx.Registers.WTIME;

/** The registers and the state machine of a simulated chip, from power-on. Time passes only in {@link #advance}. */
final class SimulatedStateMachine {
    /**
     * After a long pause only this many cycles are simulated. It exceeds the longest persistence, so earlier cycles
     * cannot affect the result.
     */
    private static final int MAX_REPLAYED_CYCLES = 64;

    private enum Stage {
        SLEEP,
        WAKE,
        PROXIMITY,
        WAIT,
        LIGHT
    }

    private final Variant variant;
    private final SimulatedOptics optics;
    private final boolean is9960;
    private final int[] registers = new int[0x20];
    private Stage stage = Stage.SLEEP;
    private long stageEnd;
    private int steps;
    private double gain;
    private int lightStreak;
    private int proximityStreak;

    SimulatedStateMachine(Variant variant, SimulatedOptics optics) {
        this.variant = variant;
        this.optics = optics;
        is9960 = variant == Variant.APDS9960;
        registers[ID] = variant.id();
        registers[ATIME] = variant == Variant.APDS9900 || variant == Variant.APDS9901 ? 0 : 0xFF;
        registers[PTIME] = variant.hasColour() ? 0 : 0xFF;
        registers[WTIME] = 0xFF;
        if (is9960) {
            registers[CONFIG] = CONFIG_9960;
            registers[PPULSE] = PPLEN_8_US;
            registers[CONFIG2] = 0x01;
        }
    }

    int read(int register) {
        int value = registers[register];
        boolean isData = register >= DATA && register <= proximityRegister();
        if (is9960 && isData) {
            clearStatus(register == proximityRegister() ? PVALID : AVALID);
        }
        return value;
    }

    void write(int register, int value, long now) {
        registers[register] = value;
        if (register != ENABLE) {
            return;
        }
        clearStatus((enabled(AEN) ? 0 : AVALID | CPSAT) | (enabled(PEN) ? 0 : PVALID | PGSAT));
        if (!isOn()) {
            lightStreak = 0;
            proximityStreak = 0;
            stage = stage == Stage.LIGHT && variant.finishesConversions() ? stage : Stage.SLEEP;
        } else if (stage == Stage.SLEEP) {
            stage = Stage.WAKE;
            stageEnd = now + variant.wakeTime().toNanos();
        }
    }

    void clearStatus(int statusBits) {
        registers[STATUS] &= ~statusBits;
    }

    /** The interrupt enable bits affect only the pin, and have the same positions as the flags in STATUS. */
    boolean isInterruptAsserted() {
        return (registers[STATUS] & registers[ENABLE] & (AINT | PINT)) != 0;
    }

    void advance(long now) {
        if (isOn()) {
            long cycle = stageNanos(Stage.PROXIMITY) + stageNanos(Stage.WAIT) + stageNanos(Stage.LIGHT);
            stageEnd += Math.max(0, (now - stageEnd) / cycle - MAX_REPLAYED_CYCLES) * cycle;
        }
        while (stage != Stage.SLEEP && now - stageEnd >= 0) {
            if (stage == Stage.PROXIMITY && enabled(PEN)) {
                finishProximity();
            } else if (stage == Stage.LIGHT && steps > 0) {
                finishLight();
            }
            begin(
                    switch (stage) {
                        case PROXIMITY -> Stage.WAIT;
                        case WAIT -> Stage.LIGHT;
                        default -> isOn() ? Stage.PROXIMITY : Stage.SLEEP;
                    });
        }
    }

    /** A conversion keeps the settings that it began with. */
    private void begin(Stage next) {
        stage = next;
        stageEnd += stageNanos(next);
        steps = enabled(AEN) ? 256 - registers[ATIME] : 0;
        boolean reduced = variant == Variant.APDS9930 && (registers[CONFIG] & AGL) != 0;
        gain = variant.gainsByCode().get(registers[CONTROL] & 3) * (reduced ? Variant.REDUCED_GAIN : 1);
    }

    private long stageNanos(Stage of) {
        int waitFactor = (registers[CONFIG] & WLONG) != 0 ? Config.LONG_WAIT_FACTOR : 1;
        return switch (of) {
            case PROXIMITY ->
                enabled(PEN) ? variant.proximityTime(Math.max(1, pulses())).toNanos() : 0;
            case WAIT -> enabled(WEN) ? variant.step().toNanos() * (256 - registers[WTIME]) * waitFactor : 0;
            case LIGHT ->
                enabled(AEN) ? variant.lightTime(256 - registers[ATIME]).toNanos() : 0;
            case SLEEP, WAKE -> 0;
        };
    }

    private void finishLight() {
        int fullScaleOffset = switch (variant) {
            case APDS9900, APDS9901, APDS9930 -> -1;
            case APDS9950 -> 0;
            case APDS9960 -> 1;
        };
        int fullScale = Math.min(0xFFFF, 1024 * steps + fullScaleOffset);
        int[] counts = optics.light(stageEnd / 1e9 - variant.seconds(steps), stageEnd / 1e9, gain);
        for (int i = 0; i < counts.length; i++) {
            putWord(DATA + 2 * i, Math.min(counts[i], fullScale));
        }
        lightStreak = word(DATA) < word(AILT) || word(DATA) > word(AIHT) ? lightStreak + 1 : 0;
        int code = registers[PERS] & 0x0F;
        registers[STATUS] |= AVALID | (code == 0 || lightStreak >= LIGHT_PERSISTENCE.get(code - 1) ? AINT : 0);
    }

    private void finishProximity() {
        int control = registers[CONTROL];
        boolean wrongDiode = (control & 0x30) != (is9960 ? 0 : PDIODE);
        int count = wrongDiode
                ? 0
                : Math.min(
                        variant.maxProximity(),
                        optics.proximity(pulses(), 0.1 / (1 << (control >> 6)), 1 << ((control >> 2) & 3)));
        putWord(proximityRegister(), count);
        boolean outside = is9960
                ? count < registers[PILT + 1] || count > registers[PIHT + 1]
                : count < word(PILT) || count > word(PIHT);
        proximityStreak = outside ? proximityStreak + 1 : 0;
        registers[STATUS] |= PVALID | (proximityStreak >= registers[PERS] >> 4 ? PINT : 0);
    }

    private int pulses() {
        return is9960 ? (registers[PPULSE] & 0x3F) + 1 : registers[PPULSE];
    }

    private int proximityRegister() {
        return DATA + 2 * variant.channels().size();
    }

    private boolean isOn() {
        return enabled(PON) && enabled(AEN | PEN);
    }

    private boolean enabled(int anyOf) {
        return (registers[ENABLE] & anyOf) != 0;
    }

    private int word(int register) {
        return registers[register] | registers[register + 1] << 8;
    }

    private void putWord(int register, int value) {
        registers[register] = value & 0xFF;
        if (!is9960 || register != proximityRegister()) {
            registers[register + 1] = value >> 8;
        }
    }
}
