package dev.luxd.sensors.bus;

/** A one-bit stream that the host clocks out of a chip over SPI. The signal between two transfers is not captured. */
public interface PdmInput extends AutoCloseable {
    /** The requested SPI clock, in hertz. The actual clock may be slower. */
    int clock();

    /** The most bytes that one transfer can carry. */
    int transferLimit();

    /** Makes one transfer, which lasts as long as the actual clock needs for these bytes. */
    byte[] read(int length);

    @Override
    void close();
}
