package dev.luxd.sensors.veml7700;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatedChip;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * A simulated chip, with the longest conversion times that Vishay allows. The last result stays readable until the next is
 * complete. Other drivers have found stale counts after a change of range, for which this assumes the worst: a conversion
 * that was interrupted less than its time ago is first finished, and the next one gives no result.
 */
final class SimulatedVeml7700 extends SimulatedChip {
    private static final double SLOWEST = 1.3;
    private static final long WAKE_UP_NANOS = 2_500_000;
    private static final long SHORTEST_POWER_SAVING_NANOS = 500_000_000;
    private static final int RESERVED_CONFIG_BITS = 0xE40C;
    private static final int RANGE = Registers.GAIN | Registers.TIME;

    /** The datasheet's 3 counts at the finest setting. */
    private static final double DARK_LUX = 0.0126;

    /** An assumption, for every gain but the lowest. The datasheet gives none, and no limit at which pulses could clip. */
    private static final double GAIN_TOLERANCE = 0.05;

    /** An assumption: the share of the light above their limit that the gains for dim light lose. */
    private static final double LOSS_ABOVE_LIMIT = 0.2;

    private final int[] registers = {Registers.SHUT_DOWN, 0, 0, 0, 0, 0, 0, Registers.ID_AT_FIRST_ADDRESS};

    /** The range of the last result, or of the reset state. */
    private int settledRange;

    private long conversionStart;
    private long interruptedUntil;
    private long interruptedNanos;

    SimulatedVeml7700(Supplier<Scene> scene, Timebase time, DoubleSupplier noise, Imperfections imperfections) {
        super(Veml7700.ADDRESS, scene, time, noise, imperfections);
    }

    @Override
    public void write(int command, int... data) {
        advanceToNow();
        if (command > Registers.POWER_SAVING || data.length != 2) {
            throw forbidden(command, data);
        }
        int value = data[0] | data[1] << 8;
        if (command == Registers.CONFIG) {
            boolean defined = (value & RESERVED_CONFIG_BITS) == 0
                    && IntegrationTime.inConfig(value).isPresent();
            boolean changesRunningRange = isRunning() && (value & RANGE) != range();
            if (!defined || changesRunningRange) {
                throw forbidden(command, data);
            }
            configure(value);
        } else {
            registers[command] = value;
        }
    }

    /** The pointer does not advance to the next register. */
    @Override
    public int[] read(int command, int length) {
        advanceToNow();
        int value = command < registers.length ? registers[command] : 0;
        return Arrays.copyOf(new int[] {value & 0xFF, value >> 8}, length);
    }

    private void configure(int value) {
        boolean wasRunning = isRunning();
        registers[Registers.CONFIG] = value;
        if (wasRunning && !isRunning()) {
            interruptedUntil = time.nanos() + integration().duration().toNanos();
            interruptedNanos = conversionNanos();
        } else if (!wasRunning && isRunning()) {
            conversionStart = time.nanos() + WAKE_UP_NANOS;
            if (range() != settledRange) {
                conversionStart += conversionNanos() + (time.nanos() < interruptedUntil ? interruptedNanos : 0);
            }
        }
    }

    @Override
    protected void reset() {
        Arrays.fill(registers, 0, Registers.ID, 0);
        registers[Registers.CONFIG] = Registers.SHUT_DOWN;
        settledRange = 0;
        interruptedNanos = 0;
    }

    @Override
    protected void convert(Scene now) {
        long overdue = time.nanos() - conversionStart - conversionNanos();
        if (!isRunning() || overdue < 0) {
            return;
        }
        int saving = registers[Registers.POWER_SAVING];
        long cycle = conversionNanos() + ((saving & 1) == 0 ? 0 : SHORTEST_POWER_SAVING_NANOS << (saving >> 1 & 3));
        conversionStart += overdue / cycle * cycle;
        double seconds = integration().seconds();
        Gain gain = Gain.inConfig(range());
        double linear = uncorrected(meanLux(now, conversionStart, seconds)) + DARK_LUX * imperfections.dark();
        if (gain.isForDimLight()) {
            linear -= LOSS_ABOVE_LIMIT * Math.max(0, linear - Gain.DIM_LIGHT_LUX);
        }
        double trueGain = gain.factor() * (gain == Gain.X1_8 ? 1 : 1 + GAIN_TOLERANCE * imperfections.gainError());
        double als = linear * trueGain * seconds / Reading.LUX_SECONDS_PER_COUNT;
        registers[Registers.ALS] = count(als);
        // Warm light has more infrared. This response is plausible, but not measured.
        registers[Registers.WHITE] = count(als * (1 + 2000 / now.cct()));
        settledRange = range();
        conversionStart += cycle;
    }

    /** Inverts the correction by bisection. It never lowers a value, so the answer is between 0 and the light. */
    private static double uncorrected(double lux) {
        double low = 0;
        double high = lux;
        for (int i = 0; i < 40; i++) {
            double middle = (low + high) / 2;
            if (Reading.corrected(middle) < lux) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    private boolean isRunning() {
        return (registers[Registers.CONFIG] & Registers.SHUT_DOWN) == 0;
    }

    private int range() {
        return registers[Registers.CONFIG] & RANGE;
    }

    private IntegrationTime integration() {
        return IntegrationTime.inConfig(range()).orElseThrow();
    }

    private long conversionNanos() {
        return Math.round(SLOWEST * integration().duration().toNanos());
    }
}
