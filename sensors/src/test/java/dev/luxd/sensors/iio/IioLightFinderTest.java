package dev.luxd.sensors.iio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.iio.description.IioSelector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IioLightFinderTest {
    @TempDir
    Path root;

    private FakeSysfs sysfs;

    @BeforeEach
    void addDevices() throws IOException {
        sysfs = new FakeSysfs(root);
        sysfs.add("1-0068", "mcp3421", "in_voltage0_raw=1 in_voltage0_scale=1");
        sysfs.add("1-0039", "tsl2672", "in_proximity0_raw=1");
        sysfs.add("1-0023", "bh1750", "I_raw=1 I_scale=1");
        sysfs.add("1-005c", "bh1750", "I_raw=1 I_scale=1 label=Window");
        sysfs.add("HID-SENSOR-200041.2.auto", "als", "I_raw=1 I_scale=1");
        Files.writeString(Files.createDirectory(root.resolve("bus/trigger0")).resolve("name"), "als\n");
    }

    @ParameterizedTest
    @CsvSource({
        "als, HID-SENSOR-200041.2.auto",
        "als@HID-SENSOR-200041.2.auto, HID-SENSOR-200041.2.auto",
        "window, 1-005c",
        "bh1750@1-0023, 1-0023",
        "BH1750 @ 1-005C, 1-005c",
        "bh1750@1-0x23, 1-0023",
        "1-0023, 1-0023",
        "@i2c-1-23, 1-0023"
    })
    void findsByNameLabelOrAddress(String selector, String parent) {
        assertThat(sysfs.find(selector).parent()).isEqualTo(parent);
    }

    @Test
    void aLabelWinsOverAName() throws IOException {
        sysfs.add("2-0029", "tsl4531", "I_raw=1 I_scale=1 label=als");
        assertThat(sysfs.find("als").name()).isEqualTo("tsl4531");
        List<IioLightDevice> all = sysfs.finder.all();
        assertThat(all)
                .hasSize(4)
                .allMatch(device ->
                        sysfs.find(IioLightFinder.selectorFor(device, all)).equals(device));
    }

    @Test
    void anAmbiguousOrMissingDeviceIsRefusedWithTheChoices() {
        assertThatThrownBy(() -> sysfs.find("bh1750")).hasMessageEndingWith("one of bh1750@1-0023, Window");
        for (String absent : List.of("tsl2672", "mcp3421", "als@1-0023", "iio:device2")) {
            assertThatThrownBy(() -> sysfs.find(absent))
                    .hasMessageEndingWith("the kernel has bh1750@1-0023, Window, als");
        }
        assertThatThrownBy(() -> new FakeSysfs(root.resolve("none")).find("als"))
                .hasMessageContaining("has none");
    }

    @Test
    void aFolderIsTheDevicesOwnOrItsParents() throws IOException {
        Files.writeString(root.resolve("devices/1-0023/name"), "bh1750\n");
        for (String folder : List.of("devices/1-0023", "devices/1-0023/iio:device2", "bus/iio:device2")) {
            assertThat(inFolder(folder)).isEqualTo(sysfs.find("1-0023"));
        }
        assertThatThrownBy(() -> inFolder("bus")).hasMessageContaining("several");
        assertThatThrownBy(() -> inFolder("devices/1-0068")).hasMessageContaining("not an IIO light sensor");
        assertThatThrownBy(() -> inFolder("devices/9-0023")).hasMessageContaining("no folder");
    }

    private IioLightDevice inFolder(String folder) {
        return sysfs.finder.find(new IioSelector.Folder(root.resolve(folder)));
    }
}
