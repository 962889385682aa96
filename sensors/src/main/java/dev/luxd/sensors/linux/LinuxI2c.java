package dev.luxd.sensors.linux;

import com.diozero.api.DeviceBusyException;
import com.diozero.api.I2CDevice;
import com.diozero.api.RuntimeIOException;
import com.diozero.internal.spi.I2CDeviceFactoryInterface;
import com.diozero.util.PropertyUtil;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.iio.description.IioSelector;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** An I2C device through the kernel's SMBus calls, which involve no byte order and read with a repeated start. */
final class LinuxI2c implements I2cDevice {
    /** diozero silently truncates longer transfers. */
    private static final int MAX_LENGTH = 32;

    private final I2CDevice device;
    private final DeviceNodes nodes;
    private final AtomicBoolean closed = new AtomicBoolean();

    private LinuxI2c(I2CDevice device, DeviceNodes nodes) {
        this.device = device;
        this.nodes = nodes;
    }

    static I2cDevice open(Supplier<I2CDeviceFactoryInterface> factory, DeviceNodes nodes, int bus, int address) {
        boolean validAddress = address >= 0x08 && address <= 0x77;
        if (bus < 0 || !validAddress) {
            throw new IllegalArgumentException(
                    "an I2C bus is 0 or more and an address 0x08 to 0x77, not " + location(bus, address));
        }
        String location = location(bus, address);
        return nodes.open(
                location, () -> busAccessError(nodes, bus).or(() -> kernelDriverConflict(nodes, bus, address)), () -> {
                    I2CDevice.Builder builder =
                            I2CDevice.builder(address).setController(bus).setDeviceFactory(factory.get());
                    // diozero's check for an address that is already open is not atomic. The interned string is a lock
                    // for this bus and address only.
                    synchronized (location.intern()) {
                        try {
                            return new LinuxI2c(builder.build(), nodes);
                        } catch (DeviceBusyException e) {
                            throw busy(bus, address);
                        }
                    }
                });
    }

    @Override
    public void write(int command, int... data) {
        checkLength(data.length, 0);
        byte[] bytes = new byte[data.length];
        for (int i = 0; i < data.length; i++) {
            bytes[i] = (byte) data[i];
        }
        transfer(() -> {
            switch (bytes.length) {
                case 0 -> device.writeByte((byte) command);
                case 1 -> device.writeByteData(command, bytes[0]);
                default -> device.writeI2CBlockData(command, bytes);
            }
        });
    }

    @Override
    public int[] read(int command, int length) {
        checkLength(length, 1);
        byte[] bytes = new byte[length];
        transfer(() -> {
            if (length == 1) {
                bytes[0] = device.readByteData(command);
            } else if (device.readI2CBlockData(command, bytes) != length) {
                throw new RuntimeIOException("short read");
            }
        });
        return unsigned(bytes);
    }

    /** SMBus has a call for a single byte only, so more take a plain read. */
    @Override
    public int[] receive(int length) {
        checkLength(length, 1);
        byte[] bytes = new byte[length];
        transfer(() -> {
            if (length == 1) {
                bytes[0] = device.readByte();
            } else if (device.readBytes(bytes) != length) {
                throw new RuntimeIOException("short read");
            }
        });
        return unsigned(bytes);
    }

    private static int[] unsigned(byte[] bytes) {
        int[] values = new int[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            values[i] = bytes[i] & 0xFF;
        }
        return values;
    }

    @Override
    public String location() {
        return location(device.getController(), device.getAddress());
    }

    @Override
    public void close() {
        // diozero tracks devices by address, so a second close would affect a device opened there since.
        if (!closed.getAndSet(true)) {
            device.close();
        }
    }

    private void transfer(Runnable transfer) {
        if (closed.get()) {
            throw new SensorException(Reason.CLOSED, location() + " has been closed");
        }
        try {
            transfer.run();
        } catch (UnsupportedOperationException e) {
            throw new SensorException(
                    Reason.NO_ANSWER,
                    "the adapter of " + location() + " cannot make plain I2C transfers: use another bus",
                    e);
        } catch (RuntimeIOException e) {
            // Adapters differ in their code for a missing acknowledge, so all codes are treated alike.
            Optional<SensorException> gone =
                    nodes.preloaded() ? Optional.empty() : busAccessError(nodes, device.getController());
            throw gone.orElseGet(() -> new SensorException(
                    Reason.NO_ANSWER,
                    "no answer from " + location() + ": check the wiring, the supply and any level shifter",
                    e));
        }
    }

    private static void checkLength(int length, int min) {
        if (length < min || length > MAX_LENGTH) {
            throw new IllegalArgumentException(
                    "an I2C transfer carries %d to %d bytes, not %d".formatted(min, MAX_LENGTH, length));
        }
    }

    private static Optional<SensorException> busAccessError(DeviceNodes nodes, int bus) {
        List<Integer> others = nodes.numbered("i2c-");
        String enable = "enable I2C (sudo raspi-config nonint do_i2c 0, or sudo modprobe i2c-dev)";
        return nodes.accessError(
                "i2c-" + bus, others.isEmpty() ? enable : enable + " or use one of the buses " + others, "i2c");
    }

    private static Optional<SensorException> kernelDriverConflict(DeviceNodes nodes, int bus, int address) {
        return Files.exists(nodes.sys("bus/i2c/devices/" + IioSelector.i2cParent(bus, address) + "/driver"))
                        && !PropertyUtil.isPropertySet("diozero.i2c.slaveforce")
                ? Optional.of(busy(bus, address))
                : Optional.empty();
    }

    private static SensorException busy(int bus, int address) {
        String name = IioSelector.i2cParent(bus, address);
        return new SensorException(
                Reason.BUSY,
                "a kernel driver holds %s: read a light sensor through it with {chip: iio, device: %s}; or remove its overlay, or as root write %s to /sys/bus/i2c/devices/%s/driver/unbind"
                        .formatted(location(bus, address), name, name, name));
    }

    private static String location(int bus, int address) {
        return "0x%02x on /dev/i2c-".formatted(address) + bus;
    }
}
