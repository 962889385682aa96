package dev.luxd.sensors.linux;

import com.diozero.internal.spi.NativeDeviceFactoryInterface;
import com.diozero.sbc.DeviceFactoryHelper;
import com.diozero.util.Diozero;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.PdmInput;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Opens the buses of a Linux board, from any thread. A failure is a {@link dev.luxd.sensors.SensorException} that says
 * what to do, and leaves nothing open.
 */
public final class LinuxBuses {
    private static final String LOG_LEVEL = "tinylog.level@com.diozero";

    private LinuxBuses() {}

    /** Opens a 7-bit address on {@code /dev/i2c-BUS}. It sends nothing, so it succeeds with no chip there. */
    public static I2cDevice i2c(int bus, int address) {
        return LinuxI2c.open(LinuxBuses::diozero, DeviceNodes.ofHost(), bus, address);
    }

    /** Opens {@code /dev/spidevCONTROLLER.CHIPSELECT} to read a PDM stream. */
    public static PdmInput spi(int controller, int chipSelect) {
        return LinuxSpi.open(LinuxBuses::diozero, DeviceNodes.ofHost(), controller, chipSelect);
    }

    /** Opens a pin, by its GPIO number and not its place on the header, as an input with a pull-up. */
    public static InterruptLine gpio(int pin) {
        return LinuxGpio.open(LinuxBuses::diozero, DeviceNodes.ofHost(), pin, Timebase.SYSTEM);
    }

    /** The numbers of the {@code /dev/i2c-N} that exist, in ascending order. */
    public static List<Integer> i2cBuses() {
        return DeviceNodes.ofHost().numbered("i2c-");
    }

    /**
     * Runs a task once when the JVM shuts down, while the devices are still open. Use it in place of a shutdown hook,
     * which would race with the hook in which diozero closes the devices. Call it from one thread; it does not start
     * diozero.
     */
    public static void beforeShutdown(Runnable task) {
        FutureTask<Boolean> once = new FutureTask<>(task, true);
        Runnable runOrAwait = () -> {
            once.run();
            try {
                once.get();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (ExecutionException e) {
                throw new IllegalStateException("the shutdown task failed", e.getCause());
            }
        };
        Diozero.registerForShutdown(runOrAwait::run);
        Runtime.getRuntime().addShutdownHook(new Thread(runOrAwait, "shutdown"));
    }

    /** Starts diozero and loads its native library, on the first call. */
    static NativeDeviceFactoryInterface diozero() {
        System.getProperties().putIfAbsent(LOG_LEVEL, "off");
        NativeLibrary.load();
        try {
            return DeviceFactoryHelper.getNativeDeviceFactory();
        } catch (RuntimeException scanFailed) {
            // diozero's initialisation can fail while it scans the GPIO chips. It does not scan again on a second call,
            // and I2C and SPI work without the scan.
            return DeviceFactoryHelper.getNativeDeviceFactory();
        }
    }
}
