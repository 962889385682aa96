package dev.luxd.sensors.tsl2591;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatedChip;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A simulated chip. The last result stays readable until the next is complete, and the ready flag stays set until
 * measuring is switched off. Interrupts are not simulated.
 */
final class SimulatedTsl2591 extends SimulatedChip {
    /** A real chip has stopped at 37,889 counts in 100 ms, which is above the full scale of either datasheet. */
    private static final double MAX_COUNTS_PER_SECOND = 378_890;

    /** In seconds. Inferred: full scale is 37 times 1024 counts, as if the chip counted in steps like an APDS99xx. */
    private static final double STEP = 0.1 / 37;

    private static final double GAIN_TOLERANCE = 0.1;

    /** The datasheet's 25 counts in 100 ms at the highest gain, in counts a second at a gain of 1. */
    private static final double DARK_RATE = 250 / Gain.MAX.factor();

    private int enable;
    private int control;
    private boolean valid;
    private int clear;
    private int infrared;
    private long conversionStart;

    SimulatedTsl2591(Supplier<Scene> scene, Timebase time, DoubleSupplier noise, Imperfections imperfections) {
        super(Tsl2591.ADDRESS, scene, time, noise, imperfections);
    }

    /** The reset bit is forbidden, and so is a change of range while the chip measures, which would spoil that result. */
    @Override
    public void write(int command, int... data) {
        advanceToNow();
        int value = data.length == 1 ? data[0] : -1;
        boolean validEnable = (value & ~Registers.POWER_ON_AND_MEASURE) == 0;
        boolean validControl = (value & ~(Registers.GAIN | Registers.TIME)) == 0
                && (value & Registers.TIME) <= IntegrationTime.MS_600.bits();
        boolean controlIsFree = !isMeasuring() || value == control;
        if (command == Registers.ENABLE && validEnable) {
            if (!isMeasuring()) {
                conversionStart = time.nanos();
            }
            enable = value;
            valid &= isMeasuring();
        } else if (command == Registers.CONTROL && validControl && controlIsFree) {
            control = value;
        } else {
            throw forbidden(command, data);
        }
    }

    @Override
    public int[] read(int command, int length) {
        advanceToNow();
        return IntStream.range(command, command + length).map(this::register).toArray();
    }

    private int register(int command) {
        return switch (command) {
            case Registers.ENABLE -> enable;
            case Registers.CONTROL -> control;
            case Registers.ID -> Registers.TSL2591_ID;
            case Registers.STATUS -> valid ? Registers.AVALID : 0;
            case Registers.DATA -> clear & 0xFF;
            case Registers.DATA + 1 -> clear >> 8;
            case Registers.DATA + 2 -> infrared & 0xFF;
            case Registers.DATA + 3 -> infrared >> 8;
            default -> 0;
        };
    }

    @Override
    protected void reset() {
        enable = 0;
        control = 0;
        valid = false;
        clear = 0;
        infrared = 0;
    }

    @Override
    protected void convert(Scene now) {
        double seconds = ((control & Registers.TIME) + 1) / 10.0;
        long cycle = Math.round(seconds * 1e9);
        long finished = (time.nanos() - conversionStart) / cycle;
        if (!isMeasuring() || finished == 0) {
            return;
        }
        conversionStart += (finished - 1) * cycle;
        // Warm light has more infrared. This response is plausible, but not measured.
        double infraredShare = 0.05 + 0.35 * Math.pow(Math.min(1, 2000 / now.cct()), 2);
        double clearRate = now.illuminance() / Reading.LUX_SECONDS_PER_COUNT / Math.pow(1 - infraredShare, 2);
        clear = expose(clearRate, now.ripple(), seconds);
        infrared = expose(clearRate * infraredShare, now.ripple(), seconds);
        valid = true;
        conversionStart += cycle;
    }

    /** The count for light that gives this many counts a second at a gain of 1. */
    private int expose(double rate, Ripple ripple, double seconds) {
        double from = conversionStart / 1e9;
        double gain = trueGain();
        double signal = imperfections
                .clipping()
                .meanSignal(rate * gain / MAX_COUNTS_PER_SECOND, ripple, from, from + seconds, STEP);
        double limit = MAX_COUNTS_PER_SECOND * seconds;
        double counts = Math.max(0, signal * limit) + DARK_RATE * imperfections.dark() * gain * seconds;
        // A clipped converter has no noise.
        return counts >= limit ? (int) Math.min(0xFFFF, Math.rint(limit)) : count(counts);
    }

    /** Neighbouring gains err in opposite directions, which is the worst case for a change of range. */
    private double trueGain() {
        Gain gain = Stream.of(Gain.values())
                .filter(each -> each.bits() == (control & Registers.GAIN))
                .findAny()
                .orElseThrow();
        double error = GAIN_TOLERANCE * imperfections.gainError();
        return gain.factor()
                * switch (gain) {
                    case LOW -> 1;
                    case MEDIUM, MAX -> 1 + error;
                    case HIGH -> 1 - error;
                };
    }

    private boolean isMeasuring() {
        return enable == Registers.POWER_ON_AND_MEASURE;
    }
}
