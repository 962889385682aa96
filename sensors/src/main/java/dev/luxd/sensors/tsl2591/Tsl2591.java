package dev.luxd.sensors.tsl2591;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.ChipConnection;
import java.time.Duration;
import java.util.Optional;

/**
 * A driver for the TSL2591, for use by one thread. The chip's ready flag stays set from the first result on, so the driver
 * switches the chip off and on for each measurement. After a {@link SensorException} from the chip, close it and open it
 * again.
 */
public final class Tsl2591 implements AutoCloseable {
    public static final int ADDRESS = 0x29;

    /** The chip answers reads here too. */
    static final int READ_ONLY_ADDRESS = 0x28;

    private static final Duration POLL_PERIOD = Duration.ofMillis(4);

    private final ChipConnection connection;
    private Gain gain = Gain.MEDIUM;
    private IntegrationTime integration = IntegrationTime.MS_200;

    private Tsl2591(ChipConnection connection) {
        this.connection = connection;
    }

    /**
     * Checks the id, and leaves the chip powered down, at medium gain and 200 ms. Nothing is written if the id is wrong. The
     * caller remains responsible for closing the device.
     */
    public static Tsl2591 open(I2cDevice device, Timebase time) {
        int id = device.read(Registers.ID);
        if (id != Registers.TSL2591_ID) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "%s has the id 0x%02x, where a TSL2591 has 0x%02x: check which chip is on the board"
                            .formatted(device.location(), id, Registers.TSL2591_ID));
        }
        // The reset bit is not used, because the chip does not acknowledge that write.
        Tsl2591 chip = new Tsl2591(new ChipConnection("TSL2591", device, time));
        chip.powerDown();
        return chip;
    }

    /** Chooses the range of the next measurements. */
    public void configure(Gain newGain, IntegrationTime newTime) {
        connection.requireOpen();
        gain = newGain;
        integration = newTime;
    }

    /**
     * Makes one conversion, and powers the chip down again.
     *
     * @return empty if the waiter cancelled the measurement
     */
    public Optional<Reading> measure(Waiter waiter) {
        I2cDevice device = connection.device();
        powerDown();
        device.write(Registers.CONTROL, control());
        device.write(Registers.ENABLE, Registers.POWER_ON_AND_MEASURE);
        Optional<Reading> reading = awaitResult(device, waiter) ? Optional.of(read(device)) : Optional.empty();
        powerDown();
        return reading;
    }

    /** Powers the chip down. */
    @Override
    public void close() {
        connection.close(this::powerDown);
    }

    /** False if the waiter cancelled the wait. */
    private boolean awaitResult(I2cDevice device, Waiter waiter) {
        Duration nominal = integration.duration();
        // The datasheets allow 8 % more than the nominal time, and Adafruit's driver waits for 20 % more.
        long timeout = connection.deadlineIn(nominal.plus(nominal.dividedBy(4)));
        long due = connection.deadlineIn(nominal);
        while (connection.pauseUntil(due, waiter)) {
            boolean lastPoll = connection.hasPassed(timeout);
            if ((device.read(Registers.STATUS) & Registers.AVALID) != 0) {
                return true;
            }
            if (lastPoll) {
                requireSettings(device);
                throw new SensorException(
                        Reason.TIMEOUT,
                        "the TSL2591 at " + device.location()
                                + " did not finish a measurement: check its supply, and switch it off and on");
            }
            if (connection.hasPassed(due)) {
                due = connection.deadlineIn(POLL_PERIOD);
            }
        }
        return false;
    }

    private Reading read(I2cDevice device) {
        // One transfer, so that both counts are of the same conversion.
        int[] data = device.read(Registers.DATA, 4);
        requireSettings(device);
        return new Reading(data[0] | data[1] << 8, data[2] | data[3] << 8, gain, integration);
    }

    private void requireSettings(I2cDevice device) {
        int[] found = device.read(Registers.ENABLE, 2);
        if (found[0] != Registers.POWER_ON_AND_MEASURE || found[1] != control()) {
            throw connection.lostSettings();
        }
    }

    private int control() {
        return gain.bits() | integration.bits();
    }

    private void powerDown() {
        connection.device().write(Registers.ENABLE, Registers.POWER_OFF);
    }
}
