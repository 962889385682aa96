package dev.luxd.sensors.iio;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The settings that a count depends on. Another program may change them at any time.
 *
 * @param exposure in seconds
 * @param scale of the lux channel, if its raw value is used
 * @param offset likewise
 * @param gain in the driver's own terms
 */
record DriverSettings(
        Optional<Double> exposure, Optional<BigDecimal> scale, Optional<BigDecimal> offset, Optional<Double> gain) {

    /** Of a driver that is not known, only what the rule for lux needs is read: its other files may mean anything. */
    static DriverSettings read(AttributeReader reader, KernelDriver driver) {
        IioLightDevice device = reader.device();
        Optional<ChannelFiles> scaled =
                device.luxChannel().filter(lux -> lux.input().isEmpty());
        Optional<String> time = driver == KernelDriver.OTHER ? Optional.empty() : lightInfo(device, "integration_time");
        return new DriverSettings(
                reader.number(time)
                        .filter(value -> value.signum() > 0)
                        .map(value -> driver.seconds(value).doubleValue()),
                reader.number(scaled.flatMap(lux -> lux.info("scale"))),
                reader.number(scaled.flatMap(lux -> lux.info("offset"))),
                reader.number(driver.gainInfo().flatMap(info -> lightInfo(device, info)))
                        .map(BigDecimal::doubleValue));
    }

    private static Optional<String> lightInfo(IioLightDevice device, String name) {
        return Stream.concat(device.luxChannel().stream(), device.countChannels().values().stream())
                .flatMap(channel -> channel.info(name).stream())
                .findFirst();
    }
}
