package dev.luxd.sensors.bus;

/** One address on an I2C bus, real or simulated. Bytes are unsigned, 0 to 255. Used by one thread at a time. */
public interface I2cDevice extends AutoCloseable {
    /** Sends the command byte and then the data, if any (at most 32 bytes), in one transfer. */
    void write(int command, int... data);

    /** Sends the command byte, then reads {@code length} bytes (1 to 32) after a repeated start. */
    int[] read(int command, int length);

    /** Reads one byte. */
    default int read(int command) {
        return read(command, 1)[0];
    }

    /**
     * Reads {@code length} bytes (1 to 32) without sending a command byte, as a chip without registers needs. A device that
     * wraps another must pass this call on.
     *
     * @throws UnsupportedOperationException unless the implementation overrides this
     */
    default int[] receive(int length) {
        throw new UnsupportedOperationException(location() + " cannot be read without a command byte");
    }

    /** The address and the bus, for messages: {@code 0x20 on /dev/i2c-1}. */
    String location();

    @Override
    void close();
}
