package dev.luxd.sensors.veml7700;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.ChipConnection;
import java.time.Duration;
import java.util.Optional;

/**
 * A driver for the VEML7700 and the VEML6030, for use by one thread. The chip has no ready flag, and keeps its last result
 * through a shutdown and a change of range. The datasheet's waits have proved too short for other drivers, so this one
 * takes the longest that they use. After a {@link SensorException} from the chip, close it and open it again.
 */
public final class Veml7700 implements AutoCloseable {
    /** The address of the VEML7700, and of the VEML6030 with its ADDR pin low. */
    public static final int ADDRESS = 0x10;

    /** The address of the VEML6030 with its ADDR pin high. */
    public static final int SECOND_ADDRESS = 0x48;

    /** How many integration times a measurement takes in an unchanged range. */
    static final int PERIODS = 2;

    private static final int PERIODS_AFTER_CHANGE = 3;
    private static final Duration WAKE_UP_TIME = Duration.ofMillis(5);

    /**
     * An arbitrary value for a threshold that is not in use. A power cut clears it, whereas the configuration after a cut may
     * be the very one that the driver wrote.
     */
    private static final int POWER_CUT_MARKER = 0xA55A;

    private final ChipConnection connection;
    private final int id;
    private Gain gain;
    private IntegrationTime integration;
    private boolean rangeIsNew = true;

    /** When the conversion that the last shutdown interrupted would have ended. */
    private long idleAt;

    private Veml7700(ChipConnection connection) {
        this.connection = connection;
        this.id = Registers.read(connection.device(), Registers.ID);
        int found = Registers.read(connection.device(), Registers.CONFIG);
        this.gain = Gain.inConfig(found);
        this.integration = IntegrationTime.inConfig(found).orElse(IntegrationTime.MS_800);
    }

    /**
     * Leaves the chip shut down, at a gain of 1/8 and 100 ms. Any {@link #id} is accepted, because older parts may have none.
     * The caller remains responsible for closing the device.
     */
    public static Veml7700 open(I2cDevice device, Timebase time) {
        Veml7700 chip = new Veml7700(new ChipConnection("VEML", device, time));
        Registers.write(device, Registers.HIGH_THRESHOLD, POWER_CUT_MARKER);
        chip.shutDown();
        // Linux's driver leaves this on, which puts a pause of up to 4 s between conversions.
        Registers.write(device, Registers.POWER_SAVING, 0);
        chip.configure(Gain.X1_8, IntegrationTime.MS_100);
        return chip;
    }

    /** The id register. The datasheet gives 0xC481 at the first address, and 0xD481 at the second. */
    public int id() {
        return id;
    }

    /** Chooses the range. If it is a new one, the next measurement takes longer. */
    public void configure(Gain newGain, IntegrationTime newTime) {
        rangeIsNew |= newGain != gain || newTime != integration;
        gain = newGain;
        integration = newTime;
        Registers.write(connection.device(), Registers.CONFIG, config() | Registers.SHUT_DOWN);
    }

    /**
     * Wakes the chip, reads one result and shuts it down again. That takes twice the integration time. After a change of range
     * it takes three times, and begins no sooner than one old integration time after the last measurement.
     *
     * @return empty if the waiter cancelled the measurement
     */
    public Optional<Reading> measure(Waiter waiter) {
        I2cDevice device = connection.device();
        if (rangeIsNew && !connection.await(idleAt, waiter)) {
            return Optional.empty();
        }
        Registers.write(device, Registers.CONFIG, config());
        Duration wait = integration.duration().multipliedBy(rangeIsNew ? PERIODS_AFTER_CHANGE : PERIODS);
        Optional<Reading> reading = connection.await(connection.deadlineIn(WAKE_UP_TIME.plus(wait)), waiter)
                ? Optional.of(read(device))
                : Optional.empty();
        rangeIsNew &= reading.isEmpty();
        shutDown();
        return reading;
    }

    /** Shuts the chip down. */
    @Override
    public void close() {
        connection.close(this::shutDown);
    }

    private Reading read(I2cDevice device) {
        int als = Registers.read(device, Registers.ALS);
        int white = Registers.read(device, Registers.WHITE);
        if (Registers.read(device, Registers.CONFIG) != config()
                || Registers.read(device, Registers.HIGH_THRESHOLD) != POWER_CUT_MARKER) {
            throw connection.lostSettings();
        }
        return new Reading(als, white, gain, integration);
    }

    private void shutDown() {
        Registers.write(connection.device(), Registers.CONFIG, config() | Registers.SHUT_DOWN);
        idleAt = connection.deadlineIn(integration.duration());
    }

    private int config() {
        return gain.bits() | integration.bits();
    }
}
