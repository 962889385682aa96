package dev.luxd.sensors.simulation;

/**
 * What a simulated chip sees.
 *
 * @param illuminance the mean light, in lux
 * @param cct its colour temperature, in kelvin, from 1700 to 20000
 * @param ripple its flicker
 * @param proximity the reflection of a chip's own LED, where 1 is the datasheet's grey card at 100 mm
 * @param unplugged whether the chip is disconnected; its registers are reset when it is connected again
 */
public record Scene(double illuminance, double cct, Ripple ripple, double proximity, boolean unplugged) {
    /** Steady white light with no object near the sensor. */
    public static Scene of(double illuminance) {
        return new Scene(illuminance, 4000, Ripple.NONE, 0, false);
    }

    public Scene withCct(double kelvin) {
        return new Scene(illuminance, kelvin, ripple, proximity, unplugged);
    }

    public Scene withRipple(Ripple flicker) {
        return new Scene(illuminance, cct, flicker, proximity, unplugged);
    }

    public Scene withProximity(double reflection) {
        return new Scene(illuminance, cct, ripple, reflection, unplugged);
    }

    public Scene withUnplugged(boolean off) {
        return new Scene(illuminance, cct, ripple, proximity, off);
    }
}
