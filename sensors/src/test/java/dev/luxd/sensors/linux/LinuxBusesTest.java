package dev.luxd.sensors.linux;

import static dev.luxd.sensors.catalog.ChipFixture.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.diozero.api.DeviceAlreadyOpenedException;
import com.diozero.api.DeviceBusyException;
import com.diozero.api.I2CException;
import com.diozero.api.PinInfo;
import com.diozero.api.RuntimeIOException;
import com.diozero.internal.spi.GpioDeviceFactoryInterface;
import com.diozero.internal.spi.I2CDeviceFactoryInterface;
import com.diozero.internal.spi.SpiDeviceFactoryInterface;
import com.diozero.sbc.BoardPinInfo;
import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.PdmInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinuxBusesTest {
    private final FakeDiozero diozero = new FakeDiozero();
    private final FakeTime time = new FakeTime();
    private boolean preloaded;
    private boolean accessible = true;

    @TempDir
    Path root;

    private DeviceNodes nodes() {
        return new DeviceNodes(root, preloaded, node -> accessible);
    }

    private void create(String name, String content) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        Files.writeString(root.resolve(name), content);
    }

    private I2cDevice i2c() {
        return LinuxI2c.open(() -> diozero.as(I2CDeviceFactoryInterface.class), nodes(), 1, 0x39);
    }

    private PdmInput spi() {
        return LinuxSpi.open(() -> diozero.as(SpiDeviceFactoryInterface.class), nodes(), 0, 1);
    }

    private InterruptLine gpio(int pin) {
        BoardPinInfo board = new BoardPinInfo();
        board.addGpioPinInfo(17, 11, PinInfo.DIGITAL_IN_OUT);
        diozero.answers.put("getBoardPinInfo", arguments -> board);
        return LinuxGpio.open(() -> diozero.as(GpioDeviceFactoryInterface.class), nodes(), pin, time);
    }

    @Test
    void transfersUseTheCallsWithoutALengthByteAndAreUnsigned() throws IOException {
        create("dev/i2c-1", "");
        diozero.answers.put("readByteData", arguments -> (byte) 0xAB);
        diozero.answers.put("readI2CBlockData", arguments -> {
            System.arraycopy(new byte[] {(byte) 0x88, 0x13}, 0, arguments[1], 0, 2);
            return 2;
        });
        I2cDevice device = i2c();
        device.write(0xE7);
        device.write(0xA1, 0xC0);
        device.write(0xA4, 0x2C, 0x01);
        assertThat(diozero.calls)
                .containsExactly(
                        "provisionI2CDevice[1, 57, SIZE_7]",
                        "writeByte[-25]",
                        "writeByteData[161, -64]",
                        "writeI2CBlockData[164, [44, 1]]");
        assertThat(device.read(0x92)).isEqualTo(0xAB);
        assertThat(device.read(0xB4, 2)).containsExactly(0x88, 0x13);
        assertFails(Reason.NO_ANSWER, () -> device.read(0xB4, 4));
        assertThatIllegalArgumentException().isThrownBy(() -> device.read(0, 33));
        assertThatIllegalArgumentException().isThrownBy(() -> device.write(0, new int[33]));
    }

    @Test
    void aReadWithoutACommandByteSendsNothing() throws IOException {
        create("dev/i2c-1", "");
        diozero.answers.put("readByte", arguments -> (byte) 0xAB);
        diozero.answers.put("readBytes", arguments -> {
            System.arraycopy(new byte[] {(byte) 0x83, (byte) 0x90}, 0, arguments[0], 0, 2);
            return 2;
        });
        I2cDevice device = i2c();
        assertThat(device.receive(1)).containsExactly(0xAB);
        assertThat(device.receive(2)).containsExactly(0x83, 0x90);
        assertThat(diozero.calls).containsExactly("provisionI2CDevice[1, 57, SIZE_7]", "readByte", "readBytes[[0, 0]]");
        assertFails(Reason.NO_ANSWER, () -> device.receive(3));
        assertThatIllegalArgumentException().isThrownBy(() -> device.receive(0));
    }

    @Test
    void failedTransferTellsASilentChipFromALostAdapter() throws IOException {
        create("dev/i2c-1", "");
        diozero.answers.put("getController", arguments -> 1);
        diozero.answers.put("getAddress", arguments -> 0x39);
        diozero.fail("readByteData", new I2CException(-121));
        I2cDevice device = i2c();
        assertThatThrownBy(() -> device.read(0)).hasMessageStartingWith("no answer from 0x39 on /dev/i2c-1: check");
        Files.delete(root.resolve("dev/i2c-1"));
        assertFails(Reason.NO_DEVICE_NODE, () -> device.read(0));
    }

    @Test
    void closedDeviceIsClosedOnceAndRefusesTransfers() throws IOException {
        create("dev/i2c-1", "");
        I2cDevice device = i2c();
        device.close();
        device.close();
        assertThat(diozero.calls).containsOnlyOnce("close");
        assertFails(Reason.CLOSED, () -> device.read(0));
    }

    @Test
    void hopelessOpenIsExplainedWithoutReachingNativeCode() throws IOException {
        create("dev/i2c-20", "");
        create("dev/i2c-3", "");
        assertThatThrownBy(this::i2c)
                .hasMessageContaining("/dev/i2c-1 does not exist")
                .hasMessageContaining("[3, 20]");
        assertFails(Reason.NO_DEVICE_NODE, this::spi);
        assertFails(Reason.NO_DEVICE_NODE, () -> gpio(17));
        for (String name :
                List.of("dev/i2c-1", "dev/spidev0.1", "dev/gpiochip4", "sys/bus/i2c/devices/1-0039/driver")) {
            create(name, "");
        }
        assertFails(Reason.BUSY, this::i2c);
        assertThatThrownBy(this::i2c).hasMessageContaining("{chip: iio, device: 1-0039}");
        accessible = false;
        assertFails(Reason.NO_PERMISSION, this::i2c);
        assertFails(Reason.NO_PERMISSION, this::spi);
        assertFails(Reason.NO_PERMISSION, () -> gpio(17));
        assertThat(diozero.calls).isEmpty();
    }

    @Test
    void preloadedLibraryMayStandInForTheNode() {
        preloaded = true;
        assertThat(i2c().location()).isEqualTo("0x39 on /dev/i2c-1");
        diozero.fail("provisionI2CDevice", new I2CException(-22));
        assertFails(Reason.NO_DEVICE_NODE, this::i2c);
    }

    @Test
    void failuresOfTheOpenItselfAreNamed() throws IOException {
        create("dev/i2c-1", "");
        diozero.fail("provisionI2CDevice", new DeviceBusyException(""));
        assertFails(Reason.BUSY, this::i2c);
        diozero.fail("provisionI2CDevice", new DeviceAlreadyOpenedException(""));
        assertFails(Reason.BUSY, this::i2c);
        diozero.answers.put("provisionI2CDevice", arguments -> {
            throw new UnsatisfiedLinkError();
        });
        assertFails(Reason.NO_NATIVE_LIBRARY, this::i2c);
    }

    @Test
    void spiKeepsToTheKernelsBuffer() throws IOException {
        create("dev/spidev0.1", "");
        diozero.answers.put("writeAndRead", arguments -> arguments[0]);
        assertThatIllegalArgumentException().isThrownBy(() -> spi().read(4097));
        create("sys/module/spidev/parameters/bufsiz", "65536\n");
        assertThat(spi().read(65_536)).hasSize(65_536);
        assertThat(diozero.calls).contains("provisionSpiDevice[0, 1, 4194304, MODE_0, false]");
    }

    @Test
    void spiThatOnlySeemedToOpenIsClosedAgain() throws IOException {
        create("dev/spidev0.1", "");
        diozero.fail("writeAndRead", new RuntimeIOException(-1));
        assertFails(Reason.NO_ANSWER, this::spi);
        assertThat(diozero.calls).endsWith("close");
    }

    @Test
    void lineIsSeenLowWithoutAnEdge() throws IOException {
        create("dev/gpiochip0", "");
        long falls = time.nanos() + 30_000_000;
        diozero.answers.put("getValue", arguments -> time.nanos() < falls);
        InterruptLine line = gpio(17);
        assertThat(line.await(Duration.ofMillis(20))).isFalse();
        assertThat(line.await(Duration.ofSeconds(1))).isTrue();
        assertThat(time.nanos()).isEqualTo(falls);
        assertThat(line.await(Duration.ZERO)).isTrue();
        assertThat(diozero.calls).anyMatch(call -> call.contains("PULL_UP"));
        assertFails(Reason.NO_DEVICE_NODE, () -> gpio(99));
        diozero.fail("provisionDigitalInputDevice", new RuntimeIOException(-16));
        assertFails(Reason.BUSY, () -> gpio(17));
    }
}
