package dev.luxd.sensors.iio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Folders that the kernel's own drivers made. */
class IioListingsTest {
    private static final Pattern FILE = Pattern.compile("-\\S{9} (\\S+) = ?(.*?) ?");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            apds9930 | 1-003a | illuminance=0 saturated=false counts_clear=0 exposure=0.00273
            apds9960 | 1-0039 | saturated=false counts_blue=110 counts_clear=400 counts_green=140 counts_red=150 exposure=0.028
            bh1750   | 1-0023 | illuminance=499.9998 saturated=false counts_visible=600 exposure=0.12006
            tcs3472  | 1-002a | saturated=false counts_blue=110 counts_clear=400 counts_green=140 counts_red=150 exposure=0.024
            tsl4531  | 1-0029 | illuminance=1000 saturated=false counts_visible=1000 exposure=0.4
            veml6030 | 1-0048 | illuminance=583.296 saturated=false counts_visible=1085 exposure=0.1
            """)
    void isFoundAndRead(String name, String address, String frame, @TempDir Path root) throws IOException {
        List<String> lines;
        try (InputStream listing = getClass().getResourceAsStream("/iio-listings/" + name + ".txt")) {
            lines = new String(listing.readAllBytes(), UTF_8).lines().toList();
        }
        FakeSysfs sysfs = new FakeSysfs(root);
        Path folder = sysfs.add(lines.get(0).replaceFirst(".*/devices/(.*)/iio:.*", "$1"), "unset", "");
        for (String line : lines) {
            Matcher file = FILE.matcher(line);
            if (file.matches()) {
                Files.createDirectories(folder.resolve(file.group(1)).getParent());
                Files.writeString(folder.resolve(file.group(1)), file.group(2) + "\n");
            }
        }
        assertThat(sysfs.frame(sysfs.open(name + "@" + address))).isEqualTo(frame);
    }
}
