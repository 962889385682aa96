package dev.luxd.sensors.iio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IioLightSensorTest {
    private FakeSysfs sysfs;

    @BeforeEach
    void makeSysfs(@TempDir Path root) {
        sysfs = new FakeSysfs(root);
    }

    @ParameterizedTest
    @CsvSource({
        "other, I_input=5, 0, 100",
        "veml6030, I_input=5 I_integration_time=0.1, 1100, 1100",
        "opt4001-picostar, I_input=5 integration_time=0.8, 800, 800",
        "tsl4531, I_raw=5 I_scale=1 I_integration_time=0.4, 400, 400"
    })
    void aDriverThatAnswersAtOnceIsReadOncePerResult(String name, String files, long first, long later)
            throws IOException {
        IioLightSensor sensor = sysfs.sensor(name, files);
        assertThat(millisForFrame(sensor)).isEqualTo(first);
        assertThat(millisForFrame(sensor)).isEqualTo(later);
        sysfs.time.sleep(Duration.ofSeconds(2));
        assertThat(millisForFrame(sensor)).isZero();
    }

    private long millisForFrame(IioLightSensor sensor) {
        long start = sysfs.time.nanos();
        sysfs.frame(sensor);
        return (sysfs.time.nanos() - start) / 1_000_000;
    }

    @Test
    void anOldCountIsNeverPublishedUnderANewScale() throws IOException {
        IioLightSensor sensor = sysfs.sensor("tsl4531", "I_raw=1000 I_scale=1 I_integration_time=0.4");
        sysfs.frame(sensor);
        sysfs.time.sleep(Duration.ofSeconds(1));
        sysfs.set("I_scale=4 I_integration_time=0.1");
        long firstNewCount = sysfs.time.nanos() + 500_000_000;
        sysfs.hook = file -> sysfs.set(sysfs.time.nanos() >= firstNewCount ? "I_raw=250" : "I_raw=1000");
        assertThat(sysfs.frame(sensor)).startsWith("illuminance=1000 ").contains("counts_visible=250");
    }

    @Test
    void aChangeOfScaleDuringAFrameDiscardsIt() throws IOException {
        IioLightSensor sensor = sysfs.sensor("other", "I_raw=1000 I_scale=1");
        sysfs.hook = file -> sysfs.set(file.endsWith("raw") ? "I_raw=250 I_scale=4" : "name=other");
        assertThat(sysfs.frame(sensor)).isEqualTo("illuminance=1000");
    }

    @Test
    void settingsThatNeverRestAreAFault() throws IOException {
        IioLightSensor sensor = sysfs.sensor("other", "I_raw=1000 I_scale=1");
        sysfs.hook = file -> sysfs.set("I_scale=" + (1 + sysfs.reads.size()));
        assertThatThrownBy(() -> sysfs.frame(sensor)).hasMessageContaining("keep changing");
    }

    @Test
    void aSlowBh1750GivesNoResultOfTheLastFrame() throws IOException {
        IioLightSensor sensor = sysfs.sensor("bh1750", "I_raw=0 I_scale=1 I_integration_time=0.120060");
        List<Long> starts = new ArrayList<>();
        // The chip takes 180 ms, and starts again at each command. The driver waits 135 ms.
        sysfs.hook = file -> {
            if (file.endsWith("raw")) {
                if (!starts.isEmpty() && sysfs.time.nanos() - starts.get(starts.size() - 1) >= 180_000_000) {
                    sysfs.set("I_raw=600");
                }
                starts.add(sysfs.time.nanos());
                sysfs.time.sleep(Duration.ofMillis(135));
            }
        };
        assertThat(sysfs.frame(sensor)).startsWith("illuminance=600 ");
    }

    @ParameterizedTest
    @CsvSource({
        "veml6030, I_input=500 I_raw=930, I_input=35231.616 I_raw=65535, saturated=true",
        "apds9930, I0_input=500 N0_raw=30, N0_raw=0, illuminance=0 saturated=false counts_clear=0"
    })
    void lightThatChangesBetweenTwoReadsIsNotMisread(String name, String files, String change, String frame)
            throws IOException {
        IioLightSensor sensor = sysfs.sensor(name, files);
        sysfs.hook = file -> sysfs.set(file.endsWith("input") ? change : "name=" + name);
        assertThat(sysfs.frame(sensor)).isEqualTo(frame);
    }

    @ParameterizedTest
    @CsvSource({
        "Device or resource busy, BUSY, another program",
        "Invalid argument, NO_ANSWER, check the wiring",
        "Remote I/O error, NO_ANSWER, check the wiring",
        "No such device or address, NO_ANSWER, check the wiring",
        "No such device, NO_DEVICE_NODE, unbound"
    })
    void aFailedReadIsAFaultWithAdvice(String errno, Reason reason, String advice) throws IOException {
        IioLightSensor sensor = sysfs.sensor("opt3001", "I_input=5");
        sysfs.hook = file -> {
            throw new IOException(errno);
        };
        assertThatThrownBy(() -> sysfs.frame(sensor))
                .hasMessageContainingAll("in_illuminance_input", errno, advice)
                .isInstanceOfSatisfying(
                        SensorException.class, e -> assertThat(e.reason()).isEqualTo(reason));
        assertThat(sysfs.reads).containsExactly("in_illuminance_input failed: " + errno);
    }

    @Test
    void overflowIsSaturation() throws IOException {
        IioLightSensor sensor = sysfs.sensor("si1133", "I_input=5");
        sysfs.hook = file -> {
            throw new IOException("Value too large for defined data type");
        };
        assertThat(sysfs.frame(sensor)).isEqualTo("saturated=true");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "I_input=",
                "I_input=NaN",
                "I_input=1,5",
                "I_input=1e999",
                "I_input=-1",
                "I_raw=5 I_scale=0.000000"
            })
    void nonsenseIsAFaultAndNoReading(String files) throws IOException {
        IioLightSensor sensor = sysfs.sensor("other", files);
        assertThatThrownBy(() -> sysfs.frame(sensor)).isInstanceOf(SensorException.class);
    }

    @Test
    void aFrameIsCancelledBetweenTwoReads() throws IOException {
        IioLightSensor sensor = sysfs.sensor("other", "N_red_raw=1 N_green_raw=2 N_blue_raw=3");
        assertThat(sensor.measure(time -> sysfs.reads.isEmpty())).isEmpty();
        assertThat(sysfs.reads).hasSize(1);
    }

    @Test
    void anotherDeviceInTheSameFolderIsNotRead() throws IOException {
        IioLightSensor sensor = sysfs.sensor("other", "I_input=5");
        sysfs.set("name=another");
        assertThatThrownBy(() -> sysfs.frame(sensor)).hasMessageContaining("replaced");
        Files.delete(sysfs.find("another").folder().resolve("name"));
        assertThatThrownBy(sensor::checkPresence).hasMessageContaining("unbound");
    }
}
