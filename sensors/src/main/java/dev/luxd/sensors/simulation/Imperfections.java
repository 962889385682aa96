package dev.luxd.sensors.simulation;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * How a simulated chip and its bus fall short of the ideal.
 *
 * <p>Not API: public only for this project's simulators and tests.
 *
 * @param busHertz the I2C clock; 0 for transfers that take no time
 * @param lateShare the share of transfers that return 0.1 to 4 ms late, as on a busy board
 * @param clock how much longer than nominal the chip's steps are: 1.05 for 5 %
 * @param gainError from -1, with every gain at the datasheet's minimum, to 1 for its maximum
 * @param dark the dark signal, where 1 is the most that the datasheet allows
 * @param noise the read noise in counts, RMS, where that is more than the chip's typical noise
 */
public record Imperfections(
        double busHertz,
        double lateShare,
        double clock,
        double gainError,
        double dark,
        double noise,
        Clipping clipping) {
    public static final Imperfections NONE = new Imperfections(0, 0, 1, 0, 0, 0, Clipping.SUM);

    public Imperfections withBus(double hertz, double shareOfLateTransfers) {
        return new Imperfections(hertz, shareOfLateTransfers, clock, gainError, dark, noise, clipping);
    }

    public Imperfections withClock(double factor) {
        return new Imperfections(busHertz, lateShare, factor, gainError, dark, noise, clipping);
    }

    public Imperfections withGainError(double error) {
        return new Imperfections(busHertz, lateShare, clock, error, dark, noise, clipping);
    }

    public Imperfections withDark(double share) {
        return new Imperfections(busHertz, lateShare, clock, gainError, share, noise, clipping);
    }

    public Imperfections withNoise(double counts) {
        return new Imperfections(busHertz, lateShare, clock, gainError, dark, counts, clipping);
    }

    public Imperfections withClipping(Clipping kind) {
        return new Imperfections(busHertz, lateShare, clock, gainError, dark, noise, kind);
    }

    /** A simulated chip with these imperfections. Those of the clock and the bus are the same for all chips, and added here. */
    public Wiring simulate(SimulatorFactory chip, Supplier<Scene> scene, Timebase time, long seed) {
        Wiring wiring = chip.simulate(() -> onChipClock(scene.get()), new ScaledTime(time, clock), seed, this);
        I2cDevice i2c = busHertz == 0 ? wiring.i2c() : new TimedI2cDevice(wiring.i2c(), this, time, seed);
        return new Wiring(i2c, wiring.interrupt(), wiring.pdm(), wiring.analog());
    }

    /** To a chip with a slow clock, light is brighter and varies faster than it does. */
    private Scene onChipClock(Scene real) {
        Ripple ripple = (from, to) -> real.ripple().mean(from * clock, to * clock);
        return new Scene(real.illuminance() * clock, real.cct(), ripple, real.proximity(), real.unplugged());
    }

    private record ScaledTime(Timebase real, double clock) implements Timebase {
        @Override
        public long nanos() {
            return Math.round(real.nanos() / clock);
        }

        @Override
        public void sleep(Duration time) {
            real.sleep(Duration.ofNanos((long) Math.ceil(time.toNanos() * clock)));
        }
    }
}
