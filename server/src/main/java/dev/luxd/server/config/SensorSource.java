package dev.luxd.server.config;

import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.iio.description.IioSelector;
import java.util.Optional;

/** Where a sensor's measurements come from. It is only a description: the {@code backend} package opens it. */
public sealed interface SensorSource {
    /** A chip on {@code /dev/i2c-BUS}, with whichever of its other pins are wired. */
    record I2cBus(
            Chip chip, int bus, int address, Optional<Integer> interruptGpio, Optional<Spi> spi, Optional<Adc> adc)
            implements SensorSource {}

    /**
     * A simulated chip, with whichever of its other pins are simulated too.
     *
     * @param seed for its noise
     */
    record Simulator(Chip chip, long seed, boolean interrupt, boolean spi) implements SensorSource {}

    /** A light sensor that a kernel driver serves through IIO. */
    record Iio(IioSelector device) implements SensorSource {}

    /** The SPI device that receives a chip's flicker signal. */
    record Spi(int controller, int chipSelect) {}

    /**
     * The channel of an IIO converter that receives a chip's flicker signal.
     *
     * @param rate in samples a second
     */
    record Adc(String device, int channel, double rate) {}
}
