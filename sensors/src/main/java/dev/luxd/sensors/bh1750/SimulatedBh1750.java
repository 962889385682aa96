package dev.luxd.sensors.bh1750;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatedChip;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A simulated chip, with the longest measurement times that its datasheet allows. The last result stays readable until the
 * next is complete. The datasheet does not say what a new instruction does to a measurement under way, so this assumes the
 * worst: it ends as it began, unless the chip is powered down.
 */
final class SimulatedBh1750 extends SimulatedChip {
    /** The datasheet allows 0.96 to 1.44 counts per lux. It gives no limit at which pulses could clip. */
    private static final double SENSITIVITY_TOLERANCE = 0.2;

    private static final int COUNTS_PER_STEP_IN_L = 4;

    private record Measurement(Mode mode, int mtreg, boolean continuous, long start) {}

    private boolean powered;
    private int mtreg = Bh1750.DEFAULT_MTREG;
    private int result;
    private @Nullable Measurement running;

    SimulatedBh1750(Supplier<Scene> scene, Timebase time, DoubleSupplier noise, Imperfections imperfections) {
        super(Bh1750.ADDRESS, scene, time, noise, imperfections);
    }

    @Override
    public void write(int opcode, int... data) {
        advanceToNow();
        if (data.length > 0) {
            throw forbidden(opcode, data);
        }
        if (opcode == Opcodes.POWER_DOWN) {
            powered = false;
            running = null;
        } else if (opcode == Opcodes.POWER_ON) {
            powered = true;
        } else if (opcode == Opcodes.CLEAR_RESULT) {
            result = powered ? 0 : result;
        } else if ((opcode & ~0x07) == Opcodes.MTREG_HIGH) {
            mtreg = (opcode & 0x07) << 5 | (mtreg & 0x1F);
        } else if ((opcode & ~0x1F) == Opcodes.MTREG_LOW) {
            mtreg = (mtreg & ~0x1F) | (opcode & 0x1F);
        } else {
            start(opcode);
        }
    }

    /** The chip has no registers, and would take the command byte for an instruction. */
    @Override
    public int[] read(int command, int length) {
        advanceToNow();
        throw forbidden(command);
    }

    @Override
    public int[] receive(int length) {
        advanceToNow();
        return Arrays.copyOf(new int[] {result >> 8, result & 0xFF}, length);
    }

    private void start(int opcode) {
        int kind = opcode & 0xF0;
        boolean measures = kind == Opcodes.MEASURE_ONCE || kind == Opcodes.MEASURE_CONTINUOUSLY;
        boolean validMtreg = mtreg >= Bh1750.MIN_MTREG && mtreg <= Bh1750.MAX_MTREG;
        Mode mode = Stream.of(Mode.values())
                .filter(candidate -> candidate.code() == (opcode & 0x0F))
                .filter(candidate -> measures && validMtreg)
                .findAny()
                .orElseThrow(() -> forbidden(opcode));
        powered = true;
        if (running == null) {
            running = new Measurement(mode, mtreg, kind == Opcodes.MEASURE_CONTINUOUSLY, time.nanos());
        }
    }

    @Override
    protected void reset() {
        powered = false;
        mtreg = Bh1750.DEFAULT_MTREG;
        result = 0;
        running = null;
    }

    @Override
    protected void convert(Scene now) {
        Measurement current = running;
        if (current == null) {
            return;
        }
        Mode mode = current.mode();
        long duration = mode.maxDuration(current.mtreg()).toNanos();
        long finished = (time.nanos() - current.start()) / duration;
        if (finished == 0) {
            return;
        }
        long start = current.start() + (current.continuous() ? (finished - 1) * duration : 0);
        double sensitivity =
                mode.countsPerLux(current.mtreg()) * (1 + SENSITIVITY_TOLERANCE * imperfections.gainError());
        double lux = meanLux(now, start, duration / 1e9 / Mode.SLOWEST);
        result = count(lux * sensitivity + Bh1750.MAX_DARK_COUNT * imperfections.dark());
        if (mode == Mode.L && result < Reading.FULL_SCALE) {
            result -= result % COUNTS_PER_STEP_IN_L;
        }
        powered = current.continuous();
        running = powered ? new Measurement(mode, mtreg, true, start + duration) : null;
    }
}
