package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorSource;

/** What a sensor's flicker is measured with: the bus alone, or also a pin. The pins are named as in the configuration. */
enum FlickerSource {
    I2C,
    SPI,
    IIO;

    static FlickerSource of(SensorSource source) {
        if (source instanceof SensorSource.I2cBus bus) {
            if (bus.spi().isPresent()) {
                return SPI;
            }
            return bus.adc().isPresent() ? IIO : I2C;
        }
        return source instanceof SensorSource.Simulator simulator && simulator.spi() ? SPI : I2C;
    }

    Values asField() {
        return Values.NONE.with(FlickerFields.SOURCE, FlickerFields.word(this));
    }
}
