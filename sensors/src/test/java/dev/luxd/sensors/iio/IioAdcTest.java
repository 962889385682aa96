package dev.luxd.sensors.iio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.AnalogInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class IioAdcTest {
    @TempDir
    Path root;

    private Path device;

    @BeforeEach
    void makeDeviceTree() throws IOException {
        device = root.resolve("sys/iio:device3");
        put("../iio:device0/name", "thermometer");
        put("name", "ad7476");
        put("buffer/enable", "1");
        put("buffer/length", "2");
        put("scan_elements/in_voltage1_en", "0");
        put("scan_elements/in_voltage1_type", "le:s12/16>>4");
        put("scan_elements/in_voltage11_en", "1");
        put("scan_elements/in_timestamp_en", "1");
        put("in_voltage_scale", "0.5");
        put("sampling_frequency", "1000");
        Files.write(root.resolve("iio:device3"), HexFormat.of().parseHex("F0FF30120080"));
    }

    private void put(String attribute, String value) throws IOException {
        Path file = device.resolve(attribute).normalize();
        Files.createDirectories(file.getParent());
        Files.writeString(file, value + "\n");
    }

    private AnalogInput open(String name, int channel, double rate) {
        return IioAdc.open(root.resolve("sys"), root, name, channel, rate);
    }

    private AnalogInput open() {
        return open("ad7476", 1, 8000);
    }

    private static void assertFails(ThrowingCallable call, Reason reason, String advice) {
        assertThatThrownBy(call)
                .hasMessageContaining(advice)
                .isInstanceOfSatisfying(
                        SensorException.class, e -> assertThat(e.reason()).isEqualTo(reason));
    }

    @Test
    void capturesOneChannelInVolts() {
        AnalogInput adc = open();
        assertThat(adc.rate()).isEqualTo(8000);
        assertThat(adc.read(3)).containsExactly(-0.0005, 0.1455, -1.024);
        assertThat(device.resolve("scan_elements/in_voltage1_en")).hasContent("1");
        assertThat(device.resolve("scan_elements/in_voltage11_en")).hasContent("0");
        assertThat(device.resolve("scan_elements/in_timestamp_en")).hasContent("0");
        assertThat(device.resolve("buffer/length")).hasContent("3");
        assertThat(device.resolve("buffer/enable")).hasContent("0");
    }

    @Test
    void channelsOwnScaleWinsAndJunkBitsAreMasked() throws IOException {
        put("scan_elements/in_voltage1_type", "be:u12/16>>0");
        put("in_voltage1_scale", "2");
        put("in_voltage_offset", "-748");
        Files.write(root.resolve("iio:device3"), HexFormat.of().parseHex("1ABC"));
        assertThat(open().read(1)).containsExactly(4.0);
    }

    @Test
    void triggerIsGivenTheRate() throws IOException {
        Files.delete(device.resolve("sampling_frequency"));
        put("trigger/current_trigger", "");
        assertFails(this::open, Reason.NO_ANSWER, "iio-trig-hrtimer");
        put("trigger/current_trigger", "timer");
        put("../trigger0/name", "timer");
        put("../trigger0/sampling_frequency", "100.000000");
        assertThat(open().rate()).isEqualTo(8000);
        assertThat(root.resolve("sys/trigger0/sampling_frequency")).hasContent("8000");
    }

    @Test
    void everyFailureSaysWhatToDo() throws IOException {
        assertFails(() -> open("adc", 1, 8000), Reason.NO_DEVICE_NODE, "the names there are ad7476, thermometer");
        assertFails(() -> open("thermometer", 1, 8000), Reason.NO_ANSWER, "no buffered capture");
        assertFails(() -> open("ad7476", 2, 8000), Reason.NO_ANSWER, "no channel in_voltage2");
        assertFails(() -> open("ad7476", 1, 3300), Reason.NO_ANSWER, "4000 or more");
        assertFails(() -> open().read(4), Reason.NO_ANSWER, "ended early");
        Files.delete(root.resolve("iio:device3"));
        assertFails(this::open, Reason.NO_DEVICE_NODE, "pass the device in");
        put("scan_elements/in_voltage1_type", "le:s12/16X3>>4");
        assertFails(this::open, Reason.NO_ANSWER, "le:s12/16X3>>4");
    }

    @Test
    @Timeout(20)
    @DisabledOnOs(OS.WINDOWS)
    void silentConverterTimesOutAndIsSwitchedOff() throws Exception {
        Path node = root.resolve("iio:device3");
        Files.delete(node);
        assertThat(new ProcessBuilder("mkfifo", node.toString()).start().waitFor())
                .isZero();
        try (FileChannel kernel = FileChannel.open(node, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            kernel.write(ByteBuffer.allocate(2));
            assertFails(() -> open().read(2), Reason.TIMEOUT, "no samples came");
        }
        assertThat(device.resolve("buffer/enable")).hasContent("0");
    }
}
