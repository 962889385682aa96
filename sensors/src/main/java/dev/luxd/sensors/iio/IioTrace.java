package dev.luxd.sensors.iio;

/**
 * Is told what an {@link IioLightSensor} does, on the sensor's thread.
 *
 * <p>Not API: public only for the server.
 */
public interface IioTrace {
    /** A read has returned, with the file's text or the reason why it failed. */
    void read(String file, String result);

    /** Explains why a value is left out, corrected or measured again. */
    void remark(String text);
}
