package dev.luxd.sensors.bus;

/** A one-bit stream that the host clocks out of a chip over SPI. The stream is lost between two transfers. */
public interface PdmInput extends AutoCloseable {
    /** The clock that was asked for, in hertz. The real one may be lower. */
    int clock();

    /** The most bytes that one transfer can carry. */
    int transferLimit();

    /** Makes one transfer, which lasts as long as the real clock needs for these bytes. */
    byte[] read(int length);

    @Override
    void close();
}
