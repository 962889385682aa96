package dev.luxd.sensors.iio;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The rule for lux, and each driver's quirks. */
class KernelDriverTest {
    @ParameterizedTest(name = "{0}: {1}")
    @CsvFileSource(resources = "driver-cases.txt", delimiter = '|')
    void aFrameHasWhatTheDriverGivesAndNoMore(String names, String files, String frame, @TempDir Path root)
            throws IOException {
        for (String name : names.split(" ")) {
            FakeSysfs sysfs = new FakeSysfs(root.resolve(name));
            assertThat(sysfs.frame(sysfs.sensor(name, files))).as(name).isEqualTo(frame);
        }
    }
}
