package dev.luxd.server.backend;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.PdmInput;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.iio.IioAdc;
import dev.luxd.sensors.iio.IioLightFinder;
import dev.luxd.sensors.linux.LinuxBuses;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.config.SensorSource;
import java.util.Optional;
import java.util.function.Supplier;

/** Makes the back end that a sensor's configuration describes. */
public final class SensorBackends {
    private SensorBackends() {}

    /** Opens nothing yet. A simulated sensor looks at the given scene. */
    public static SensorBackend of(SensorConfig config, Supplier<Scene> scene, Timebase time) {
        // The lux factor is a setting, which the sampler applies.
        Calibration calibration = new Calibration(1, config.matrix());
        if (config.source() instanceof SensorSource.Simulator simulator) {
            Wiring wiring = simulate(simulator, scene, time);
            return new I2cBackend(simulator.chip(), () -> wiring, calibration, time);
        } else if (config.source() instanceof SensorSource.Iio iio) {
            return new IioBackend(IioLightFinder.SYSTEM, iio.device(), time);
        }
        SensorSource.I2cBus bus = (SensorSource.I2cBus) config.source();
        return new I2cBackend(bus.chip(), () -> openLinuxDevices(bus), calibration, time);
    }

    private static Wiring simulate(SensorSource.Simulator source, Supplier<Scene> scene, Timebase time) {
        Wiring all = source.chip().simulate(scene, time, source.seed());
        return new Wiring(
                all.i2c(),
                source.interrupt() ? all.interrupt() : Optional.empty(),
                source.spi() ? all.pdm() : Optional.empty(),
                Optional.empty());
    }

    private static Wiring openLinuxDevices(SensorSource.I2cBus source) {
        I2cDevice i2c = LinuxBuses.i2c(source.bus(), source.address());
        Optional<InterruptLine> interrupt = Optional.empty();
        Optional<PdmInput> pdm = Optional.empty();
        try {
            interrupt = source.interruptGpio().map(LinuxBuses::gpio);
            pdm = source.spi().map(spi -> LinuxBuses.spi(spi.controller(), spi.chipSelect()));
            return new Wiring(
                    i2c, interrupt, pdm, source.adc().map(adc -> IioAdc.open(adc.device(), adc.channel(), adc.rate())));
        } catch (RuntimeException e) {
            new Wiring(i2c, interrupt, pdm, Optional.empty()).close();
            throw e;
        }
    }
}
