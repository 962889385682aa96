package dev.luxd.sensors.tsl4531x;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.ChipConnection;
import java.util.Optional;

/**
 * A driver for the TSL4531 family, for use by one thread. The chip has no status register, so the driver waits for the
 * longest conversion time before it reads a result. After a {@link SensorException} from the chip, close it and open it
 * again.
 */
public final class Tsl4531 implements AutoCloseable {
    /** The address of the TSL45315 and TSL45317. */
    public static final int ADDRESS = 0x29;

    /** The address of the TSL45311 and TSL45313. */
    public static final int SECOND_ADDRESS = 0x39;

    private final ChipConnection connection;
    private final String part;
    private IntegrationTime integration = IntegrationTime.MS_400;
    private boolean running;
    private long readyAt;

    private Tsl4531(I2cDevice device, Timebase time, int partId) {
        this.connection = new ChipConnection("TSL4531", device, time);
        this.part = partNumber(device, partId);
    }

    /**
     * Checks the id, and leaves the chip powered down and set to 400 ms. Nothing is written if the id is wrong. The
     * caller remains responsible for closing the device.
     */
    public static Tsl4531 open(I2cDevice device, Timebase time) {
        int id = device.read(Registers.ID);
        if (!matches(device, id)) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "%s does not answer like a TSL4531 (its id reads 0x%02x): check which chip is on the board"
                            .formatted(device.location(), id));
        }
        Tsl4531 chip = new Tsl4531(device, time, id >> 4);
        chip.configure(IntegrationTime.MS_400);
        return chip;
    }

    /** The part number, such as {@code TSL45315}. */
    public String part() {
        return part;
    }

    private static String partNumber(I2cDevice device, int partId) {
        return switch (partId) {
            case 0x9 -> "TSL45313";
            case 0xA -> "TSL45315";
            // The datasheet and Linux disagree on which of these has the id 8 and which B, but not on their addresses.
            default -> device.location().startsWith("0x39") ? "TSL45311" : "TSL45317";
        };
    }

    /**
     * Sets the integration time. The chip is powered down first, so that a count taken with the old time is never
     * scaled with the multiplier of the new one.
     */
    public void configure(IntegrationTime wanted) {
        powerDown();
        integration = wanted;
        connection.device().write(Registers.CONFIG, config());
    }

    /**
     * Makes one conversion, after which the chip powers itself down.
     *
     * @return empty if the waiter cancelled the measurement
     */
    public Optional<Reading> measure(Waiter waiter) {
        begin(Registers.SINGLE_SHOT);
        return await(waiter);
    }

    /** Starts continuous conversion, abandoning any conversion in progress. */
    public void start() {
        begin(Registers.CONTINUOUS);
        running = true;
    }

    /**
     * The last result of the running chip. It waits only for the first conversion after {@link #start}.
     *
     * @return empty if the waiter cancelled the wait
     */
    public Optional<Reading> latest(Waiter waiter) {
        connection.requireOpen();
        if (!running) {
            throw new SensorException(Reason.NOT_RUNNING, "the TSL4531 is powered down: start it first");
        }
        return await(waiter);
    }

    public void powerDown() {
        running = false;
        connection.device().write(Registers.CONTROL, Registers.POWER_DOWN);
    }

    /** Powers the chip down. */
    @Override
    public void close() {
        connection.close(this::powerDown);
    }

    /**
     * Whether the device is a TSL4531. The id alone cannot tell: an APDS99xx can have the same address, and has a
     * threshold with an arbitrary value in that register. So the unused bits of CONTROL and CONFIG (ENABLE and ATIME on
     * an APDS99xx) must be 0 as well.
     */
    static boolean matches(I2cDevice device, int id) {
        boolean knownPart = id >> 4 >= 0x8 && id >> 4 <= 0xB;
        return knownPart
                && (device.read(Registers.CONTROL) & ~Registers.MODE) == 0
                && (device.read(Registers.CONFIG) & ~(Registers.PSAVESKIP | Registers.TCNTRL)) == 0;
    }

    private void begin(int mode) {
        powerDown();
        connection.device().write(Registers.CONTROL, mode);
        readyAt = connection.deadlineIn(integration.maxDuration());
    }

    private Optional<Reading> await(Waiter waiter) {
        if (!connection.await(readyAt, waiter)) {
            return Optional.empty();
        }
        int[] data = connection.device().read(Registers.DATA, 2);
        if (connection.device().read(Registers.CONFIG) != config()) {
            throw connection.lostSettings();
        }
        return Optional.of(new Reading(data[0] | data[1] << 8, integration));
    }

    /**
     * PSAVESKIP removes the pause between conversions. It also makes CONFIG differ from its reset value, so that a
     * reset can be detected.
     */
    private int config() {
        return Registers.PSAVESKIP | integration.code();
    }
}
