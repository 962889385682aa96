package dev.luxd.sensors.bus;

/** An ADC channel that samples at a constant rate. */
public interface AnalogInput extends AutoCloseable {
    /** The sample rate in hertz, as the converter reports it. */
    double rate();

    /** Captures consecutive samples, in volts, starting now. */
    double[] read(int count);

    @Override
    void close();
}
