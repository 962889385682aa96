package dev.luxd.sensors.bus;

/** An ADC channel that samples evenly. */
public interface AnalogInput extends AutoCloseable {
    /** Samples a second, as the converter reports it. */
    double rate();

    /** Captures consecutive samples, in volts, starting now. */
    double[] read(int count);

    @Override
    void close();
}
