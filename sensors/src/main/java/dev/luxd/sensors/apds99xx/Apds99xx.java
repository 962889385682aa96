package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.ChipConnection;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A driver for the APDS99xx family, for use by one thread. Take single readings with {@link #measure}, or {@link #start}
 * the chip and let it watch thresholds. After a {@link SensorException} from the chip, close it and open it again.
 */
public final class Apds99xx implements AutoCloseable {
    /** The only address that these parts have. */
    public static final int ADDRESS = Registers.ADDRESS;

    /** The longest time that a part does not answer after power-on; the figure is from Linux's apds990x.c. */
    private static final Duration POWER_ON_DELAY = Duration.ofMillis(25);

    private static final Duration MIN_POLL_PERIOD = Duration.ofMillis(2);
    private static final Duration TIMEOUT_MARGIN = Duration.ofMillis(50);

    private final ChipConnection connection;
    private final Variant variant;
    private final Timebase time;
    private final RegisterAccess registers;
    private final int id;
    private Config config;
    private Optional<Threshold> light = Optional.empty();
    private Optional<Threshold> proximity = Optional.empty();
    private boolean thresholdsWritten;
    private boolean running;
    private boolean hasResult;
    private long firstResultAt;

    /** The latest end of a conversion that was still running at the last power-down. */
    private long conversionEndsAt;

    /** The earliest start at which no conversion with the previous settings can still be running. */
    private long earliestStartAt;

    private Apds99xx(I2cDevice device, Variant variant, Timebase time, int id) {
        connection = new ChipConnection(variant.toString(), device, time);
        this.variant = variant;
        this.time = time;
        this.id = id;
        registers = new RegisterAccess(connection, variant);
        config = Config.defaults(variant);
        boolean leftRunning = (registers.read(Registers.ENABLE) & Registers.PON) != 0;
        registers.initialise();
        registers.writeConfig(config);
        conversionEndsAt = leftRunning ? conversionEndTime(Config.MAX_STEPS) : time.nanos();
        earliestStartAt = conversionEndsAt;
    }

    /**
     * Checks the id, and leaves the chip powered down with {@link Config#defaults}. Nothing is written if the id is
     * wrong. The caller remains responsible for closing the device.
     */
    public static Apds99xx open(I2cDevice device, Variant variant, Timebase time) {
        return open(device, variant, variant.id(), time);
    }

    /** Also accepts a clone with the given id. */
    static Apds99xx open(I2cDevice device, Variant variant, int acceptedId, Timebase time) {
        int id;
        try {
            id = readId(device);
        } catch (SensorException mayStillBeStarting) {
            time.sleep(POWER_ON_DELAY);
            id = readId(device);
        }
        Optional<Variant> found = Variant.ofId(id);
        if (id != acceptedId && !found.equals(Optional.of(variant))) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "%s has the id 0x%02x, not an %s's 0x%02x: %s"
                            .formatted(
                                    device.location(),
                                    id,
                                    variant,
                                    variant.id(),
                                    found.map(other -> "it is an " + other + ", so name the chip " + other.label())
                                            .orElse(
                                                    "check which chip is on the board; if it is a clone, try 'accept-id: 0x%02x'"
                                                            .formatted(id))));
        }
        return new Apds99xx(device, variant, time, id);
    }

    /** The content of the id register. */
    public int id() {
        return id;
    }

    /** Whether the id is that of a known clone, which may deviate from the datasheet. */
    public boolean isClone() {
        return id != variant.id();
    }

    public Config config() {
        return config;
    }

    /** Powers the chip down and applies the settings, or refuses them before anything is written. */
    public void configure(Config settings) {
        settings.check(variant);
        powerDown();
        registers.writeConfig(settings);
        if (!settings.equals(config)) {
            earliestStartAt = conversionEndsAt;
        }
        config = settings;
    }

    /**
     * Runs one whole measurement cycle, without the wait stage, and powers the chip down.
     *
     * @return empty if the waiter cancelled the measurement
     */
    public Optional<Reading> measure(Waiter waiter) {
        powerDown();
        if (!waiter.pause(timeUntilStartable())) {
            return Optional.empty();
        }
        if (thresholdsWritten) {
            registers.writeThresholds(Optional.empty(), Optional.empty());
            thresholdsWritten = false;
        }
        enable(0);
        OptionalInt status = awaitCycle(waiter);
        Optional<Reading> reading = status.isPresent() ? Optional.of(read(status.getAsInt())) : Optional.empty();
        powerDown();
        return reading;
    }

    /** Measures continuously. A result outside a threshold raises an {@link Interrupt} and pulls the pin low. */
    public void start(Optional<Threshold> light, Optional<Threshold> proximity) {
        light.ifPresent(Apds99xx::checkLight);
        proximity.ifPresent(this::checkProximity);
        powerDown();
        this.light = light;
        this.proximity = proximity;
        powerUp();
    }

    /** Measures continuously, with the thresholds of the last {@link #start}, if any. */
    public void powerUp() {
        powerDown();
        time.sleep(timeUntilStartable());
        thresholdsWritten = true;
        registers.writeThresholds(light, proximity);
        enable((config.waitSteps() > 0 ? Registers.WEN : 0)
                | (light.isPresent() ? Registers.AIEN : 0)
                | (proximity.isPresent() ? Registers.PIEN : 0));
        firstResultAt = latestEndTime(
                variant.wakeTime().plus(config.measuringTime(variant)).plus(config.waitTime(variant)));
    }

    /** Stops measuring and releases the pin. The settings are kept. */
    public void powerDown() {
        connection.requireOpen();
        if (running) {
            registers.writeEnable(RegisterAccess.ASLEEP);
            running = false;
            conversionEndsAt = conversionEndTime(config.steps());
        }
    }

    /** The result of the last cycle while the chip is running; empty until the first cycle has ended. */
    public Optional<Reading> latest() {
        requireRunning();
        boolean due = time.nanos() - firstResultAt >= 0;
        int status = registers.read(Registers.STATUS);
        // AVALID alone is unreliable: it may still be set from before the start, and the 9960 clears it when the data
        // is read.
        boolean validAndDue = due && (status & Registers.AVALID) != 0;
        hasResult |= (status & Registers.AINT) != 0 || validAndDue;
        Optional<Reading> reading = hasResult ? Optional.of(read(status)) : Optional.empty();
        registers.checkNotReset();
        return reading;
    }

    /** The pending interrupts of the running chip. Each remains pending until it is cleared. */
    public Set<Interrupt> pending() {
        requireRunning();
        int status = registers.read(Registers.STATUS);
        registers.checkNotReset();
        Set<Interrupt> pending = EnumSet.noneOf(Interrupt.class);
        if (light.isPresent() && (status & Registers.AINT) != 0) {
            pending.add(Interrupt.LIGHT);
        }
        if (proximity.isPresent() && (status & Registers.PINT) != 0) {
            pending.add(Interrupt.PROXIMITY);
        }
        return pending;
    }

    /** Clears only the given interrupt, so that the other one is not lost if it has just been raised. */
    public void clear(Interrupt interrupt) {
        connection.device().write(interrupt == Interrupt.LIGHT ? Registers.CLEAR_LIGHT : Registers.CLEAR_PROXIMITY);
    }

    /** Powers the chip down. */
    @Override
    public void close() {
        connection.close(() -> registers.write(Registers.ENABLE, 0));
    }

    /** Reads the id with the one command that works on every variant, so that a mislabelled part is recognised. */
    static int readId(I2cDevice device) {
        return device.read(Registers.REPEATED | Registers.ID);
    }

    /** How long it is until the chip may be started. */
    Duration timeUntilStartable() {
        return Duration.ofNanos(Math.max(0, earliestStartAt - time.nanos()));
    }

    private void enable(int options) {
        connection.device().write(Registers.CLEAR_BOTH);
        running = true;
        hasResult = false;
        registers.writeEnable(Registers.PON | Registers.AEN | (config.pulses() > 0 ? Registers.PEN : 0) | options);
    }

    /**
     * Waits for the end of a cycle and returns the status. It polls the interrupt flags, which persistence code 0 sets
     * after every cycle, because AVALID indicates new data only on the 9960.
     */
    private OptionalInt awaitCycle(Waiter waiter) {
        int doneFlags = Registers.AINT | (config.pulses() > 0 ? Registers.PINT : 0);
        Duration cycle = variant.wakeTime().plus(config.measuringTime(variant));
        Duration limit = cycle.multipliedBy(2).plus(TIMEOUT_MARGIN);
        long start = time.nanos();
        for (Duration pause = cycle; waiter.pause(pause); pause = MIN_POLL_PERIOD.plus(cycle.dividedBy(50))) {
            boolean late = time.nanos() - start > limit.toNanos();
            int status = registers.read(Registers.STATUS);
            if ((status & doneFlags) == doneFlags) {
                return OptionalInt.of(status);
            }
            registers.checkNotReset();
            if (late) {
                throw new SensorException(
                        Reason.TIMEOUT,
                        "the %s at %s did not finish a measurement in %s ms: switch its supply off and on"
                                .formatted(variant, connection.device().location(), limit.toMillis()));
            }
        }
        return OptionalInt.empty();
    }

    /** Reads all channels in one transfer, so that they come from the same cycle. */
    private Reading read(int status) {
        boolean is9960 = variant == Variant.APDS9960;
        int channels = variant.channels().size();
        int[] bytes = Arrays.copyOf(registers.read(Registers.DATA, 2 * channels + (is9960 ? 1 : 2)), 2 * channels + 2);
        int[] words = IntStream.rangeClosed(0, channels)
                .map(i -> bytes[2 * i] | bytes[2 * i + 1] << 8)
                .toArray();
        boolean overdriven = is9960 && (status & Registers.CPSAT) != 0;
        boolean clipped = overdriven || words[0] >= Variant.fullScale(config.steps());
        // Light that clips even at a gain of 1 causes a false proximity reading (Linux, apds990x.c).
        boolean proximityInvalid = (clipped && config.gain() <= 1) || (is9960 && (status & Registers.PGSAT) != 0);
        return new Reading(
                variant,
                config,
                Arrays.stream(words, 0, channels).boxed().toList(),
                overdriven,
                config.pulses() == 0 || proximityInvalid ? OptionalInt.empty() : OptionalInt.of(words[channels]));
    }

    private long conversionEndTime(int steps) {
        return latestEndTime(variant.finishesConversions() ? variant.lightTime(steps) : Duration.ZERO);
    }

    /** The datasheets allow the chip's clock to be 6.6 % slow. */
    private long latestEndTime(Duration chipTime) {
        return time.nanos() + chipTime.toNanos() * 107 / 100;
    }

    private static void checkLight(Threshold threshold) {
        if (!Registers.LIGHT_PERSISTENCE.contains(threshold.persistence())) {
            throw new IllegalArgumentException(
                    "light persistence is one of " + Registers.LIGHT_PERSISTENCE + ", not " + threshold.persistence());
        }
    }

    private void checkProximity(Threshold threshold) {
        if (config.pulses() == 0) {
            throw new IllegalArgumentException("a proximity threshold needs at least one pulse");
        }
        boolean validPersistence =
                threshold.persistence() >= 1 && threshold.persistence() <= Registers.MAX_PROXIMITY_PERSISTENCE;
        if (threshold.high() > variant.maxProximity() || !validPersistence) {
            throw new IllegalArgumentException("proximity on an %s goes up to %s, with a persistence of 1 to 15, not %s"
                    .formatted(variant, variant.maxProximity(), threshold));
        }
    }

    private void requireRunning() {
        connection.requireOpen();
        if (!running) {
            throw new SensorException(Reason.NOT_RUNNING, "the " + variant + " is powered down: start it first");
        }
    }
}
