package dev.luxd.sensors.bh1750;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.driver.ChipConnection;
import java.util.Optional;

/**
 * A driver for the BH1750, for use by one thread. The chip has no id, no status and no setting that can be read back, and
 * keeps its last result during the next measurement. So the driver sends every setting each time, and waits for the longest
 * measurement time before it reads the result. After a {@link SensorException} from the chip, close it and open it again.
 */
public final class Bh1750 implements AutoCloseable {
    /** The address with the ADDR pin low. */
    public static final int ADDRESS = 0x23;

    /** The address with the ADDR pin high. */
    public static final int SECOND_ADDRESS = 0x5C;

    static final int MIN_MTREG = 31;
    static final int DEFAULT_MTREG = 69;
    static final int MAX_MTREG = 254;

    /** The datasheet allows this many counts in darkness. */
    static final int MAX_DARK_COUNT = 3;

    /** One power cut can cast doubt on two measurements in a row. */
    private static final int MAX_ATTEMPTS = 3;

    private final ChipConnection connection;
    private Mode mode = Mode.H;
    private int mtreg = DEFAULT_MTREG;
    private boolean wasDark;

    private Bh1750(ChipConnection connection) {
        this.connection = connection;
    }

    /**
     * Leaves the chip powered down, in mode H with an MTreg of 69. This writes to whatever answers at the address, since the
     * chip cannot be identified. The caller remains responsible for closing the device.
     */
    public static Bh1750 open(I2cDevice device, Timebase time) {
        Bh1750 chip = new Bh1750(new ChipConnection("BH1750", device, time));
        chip.powerDown();
        return chip;
    }

    /**
     * Chooses the range of the next measurements.
     *
     * @param newMtreg 31 to 254; the measurement time and the sensitivity are both proportional to it
     */
    public void configure(Mode newMode, int newMtreg) {
        connection.requireOpen();
        if (newMtreg < MIN_MTREG || newMtreg > MAX_MTREG) {
            throw new IllegalArgumentException(
                    "MTreg runs from %d to %d, so it cannot be %d".formatted(MIN_MTREG, MAX_MTREG, newMtreg));
        }
        mode = newMode;
        mtreg = newMtreg;
    }

    /**
     * Makes one measurement, after which the chip powers itself down. A power cut shows only in that it clears the result, so
     * a measurement that begins or ends with an unexpected 0 is repeated.
     *
     * @return empty if the waiter cancelled the measurement
     */
    public Optional<Reading> measure(Waiter waiter) {
        for (int attempt = 1; ; attempt++) {
            long readyAt = start();
            // A cut just before the start would have returned MTreg to its default, and cleared the earlier result.
            boolean mtregIsSure = mtreg == DEFAULT_MTREG || result(connection.device()) != 0;
            if (!connection.await(readyAt, waiter)) {
                powerDown();
                return Optional.empty();
            }
            int count = result(connection.device());
            boolean dark = count <= MAX_DARK_COUNT;
            boolean credible = count == 0 ? wasDark : mtregIsSure || dark;
            wasDark = dark;
            if (credible || attempt == MAX_ATTEMPTS) {
                return Optional.of(new Reading(count, mode, mtreg));
            }
        }
    }

    /** Powers the chip down. */
    @Override
    public void close() {
        connection.close(this::powerDown);
    }

    /** The last result. The chip would take a command byte for an instruction, and sends the high byte first. */
    static int result(I2cDevice device) {
        int[] bytes = device.receive(2);
        return bytes[0] << 8 | bytes[1];
    }

    /** Returns the time at which the slowest chip has its result. */
    private long start() {
        I2cDevice device = connection.device();
        device.write(Opcodes.POWER_ON);
        device.write(Opcodes.MTREG_HIGH | mtreg >> 5);
        device.write(Opcodes.MTREG_LOW | (mtreg & 0x1F));
        device.write(Opcodes.MEASURE_ONCE | mode.code());
        return connection.deadlineIn(mode.maxDuration(mtreg));
    }

    private void powerDown() {
        connection.device().write(Opcodes.POWER_DOWN);
    }
}
