package dev.luxd.sensors.simulation;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * The part of a simulator that is the same for every simple chip: its place on the bus, its supply and its noise. A
 * transfer that the datasheet forbids is a fault in the driver, and throws an {@link IllegalStateException}.
 *
 * <p>Not API: public only for this project's simulators and tests.
 */
public abstract class SimulatedChip implements I2cDevice {
    /** Typical noise, as a share of the square root of the count. An assumption: the datasheets give no figure. */
    private static final double NOISE = 0.02;

    protected final Timebase time;
    protected final Imperfections imperfections;
    private final int address;
    private final Supplier<Scene> scene;
    private final DoubleSupplier noise;

    /** @param noise standard normal numbers */
    protected SimulatedChip(
            int address, Supplier<Scene> scene, Timebase time, DoubleSupplier noise, Imperfections imperfections) {
        this.address = address;
        this.scene = scene;
        this.time = time;
        this.noise = noise;
        this.imperfections = imperfections;
    }

    /** Returns to the state after power-up. */
    protected abstract void reset();

    /** Finishes the conversions that have ended since the last transfer. */
    protected abstract void convert(Scene now);

    /** Begins a transfer: fails if the chip is unplugged, and otherwise brings it up to date. */
    protected final void advanceToNow() {
        Scene now = scene.get();
        if (now.unplugged()) {
            reset();
            throw new SensorException(Reason.NO_ANSWER, "no answer from " + location() + ": it is unplugged");
        }
        convert(now);
    }

    /** The scene's mean illuminance during an exposure of this many seconds. */
    protected static double meanLux(Scene now, long startNanos, double seconds) {
        double from = startNanos / 1e9;
        return Math.max(0, now.illuminance() * now.ripple().mean(from, from + seconds));
    }

    /** What a 16-bit counter holds for this signal, with noise. */
    protected final int count(double signal) {
        double deviation = Math.max(imperfections.noise(), NOISE * Math.sqrt(signal));
        return (int) Math.max(0, Math.min(0xFFFF, Math.rint(signal + noise.getAsDouble() * deviation)));
    }

    protected final IllegalStateException forbidden(int command, int... data) {
        return new IllegalStateException(
                "%s must not get the command 0x%02x with %s".formatted(location(), command, Arrays.toString(data)));
    }

    @Override
    public final String location() {
        return "0x%02x on the simulated bus".formatted(address);
    }

    @Override
    public final void close() {}
}
