package dev.luxd.sensors.linux;

import com.diozero.api.RuntimeIOException;
import com.diozero.api.SpiClockMode;
import com.diozero.api.SpiDevice;
import com.diozero.internal.spi.SpiDeviceFactoryInterface;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.PdmInput;
import java.io.IOException;
import java.nio.file.Files;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** A PDM stream through spidev: SCK clocks the chip, and MISO carries its bits. */
final class LinuxSpi implements PdmInput {
    /** The clock that ST's Linux software uses (STSW-VD6283-XR). */
    private static final int CLOCK_HZ = 4_194_304;

    private static final int DEFAULT_TRANSFER_LIMIT = 4096;

    private final SpiDevice device;
    private final String node;
    private final int limit;
    private final AtomicBoolean closed = new AtomicBoolean();

    private LinuxSpi(SpiDevice device, String node, int limit) {
        this.device = device;
        this.node = node;
        this.limit = limit;
    }

    static PdmInput open(
            Supplier<SpiDeviceFactoryInterface> factory, DeviceNodes nodes, int controller, int chipSelect) {
        String name = "spidev" + controller + "." + chipSelect;
        String node = "/dev/" + name;
        return nodes.open(
                node, () -> nodes.accessError(name, "enable SPI (sudo raspi-config nonint do_spi 0)", "spi"), () -> {
                    SpiDevice device =
                            new SpiDevice(factory.get(), controller, chipSelect, CLOCK_HZ, SpiClockMode.MODE_0, false);
                    LinuxSpi spi = new LinuxSpi(device, node, limit(nodes));
                    try {
                        spi.read(1); // diozero reports a failed open only at the first transfer.
                        return spi;
                    } catch (RuntimeException e) {
                        spi.close();
                        throw e;
                    }
                });
    }

    @Override
    public int clock() {
        return CLOCK_HZ;
    }

    @Override
    public int transferLimit() {
        return limit;
    }

    @Override
    public byte[] read(int length) {
        if (length < 1 || length > limit) {
            throw new IllegalArgumentException("an SPI transfer carries 1 to " + limit + " bytes, not " + length);
        }
        if (closed.get()) {
            throw new SensorException(Reason.CLOSED, node + " has been closed");
        }
        try {
            return device.writeAndRead(new byte[length]);
        } catch (RuntimeIOException e) {
            throw new SensorException(
                    Reason.NO_ANSWER, "a transfer on " + node + " failed: see the kernel's log (dmesg) for why", e);
        }
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            device.close();
        }
    }

    private static int limit(DeviceNodes nodes) {
        try {
            return Integer.parseInt(Files.readString(nodes.sys("module/spidev/parameters/bufsiz"))
                    .strip());
        } catch (IOException | NumberFormatException unreadable) {
            return DEFAULT_TRANSFER_LIMIT;
        }
    }
}
