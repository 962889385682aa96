package dev.luxd.sensors.vd6283;

import static dev.luxd.sensors.vd6283.Registers.FLICKER;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_CHANNEL;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_ON;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_ROUTING;
import static dev.luxd.sensors.vd6283.Registers.GPIO1_DRIVER;
import static dev.luxd.sensors.vd6283.Registers.GPIO1_SIGNAL;
import static dev.luxd.sensors.vd6283.Registers.PINS;
import static dev.luxd.sensors.vd6283.Registers.PINS_GPIO2_INPUT;
import static dev.luxd.sensors.vd6283.Registers.SATURATION_HIGH;
import static dev.luxd.sensors.vd6283.Registers.SATURATION_LOW;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;

/** The register sequences of the chip's flicker engine, in the order of ST's driver. */
final class FlickerEngine {
    private static final int MAX_COUNTER_READS = 16;

    private final I2cDevice device;

    FlickerEngine(I2cDevice device) {
        this.device = device;
    }

    void start(Channel channel, FlickerOutput output) {
        Registers.update(device, FLICKER, FLICKER_ROUTING, output.routing);
        device.write(GPIO1_DRIVER, output.gpio1Driver);
        device.write(GPIO1_SIGNAL, output.gpio1Signal);
        device.write(PINS, output.pins);
        Registers.update(device, FLICKER, FLICKER_CHANNEL | FLICKER_ON, channel.flickerCode() << 1 | FLICKER_ON);
    }

    void stop() {
        setRunning(false);
        device.write(PINS, PINS_GPIO2_INPUT);
        Registers.update(device, FLICKER, FLICKER_ROUTING, 0);
        device.write(GPIO1_DRIVER, 0);
        device.write(GPIO1_SIGNAL, 0);
    }

    /** Halts or resumes the engine, and leaves its pins alone. */
    void setRunning(boolean on) {
        Registers.update(device, FLICKER, FLICKER_ON, on ? FLICKER_ON : 0);
    }

    /** The counter keeps counting between the reads of its two bytes, so the high one is read before and after. */
    int saturationCount() {
        for (int i = 0; i < MAX_COUNTER_READS; i++) {
            int high = device.read(SATURATION_HIGH);
            int low = device.read(SATURATION_LOW);
            if (device.read(SATURATION_HIGH) == high) {
                return high << 8 | low;
            }
        }
        throw new SensorException(
                Reason.TIMEOUT,
                "the saturation counter at " + device.location() + " runs too fast to be read: lower the gain");
    }
}
