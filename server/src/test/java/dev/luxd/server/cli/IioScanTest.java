package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.iio.IioLightDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IioScanTest {
    private static final String LUX = "in_illuminance_input";

    private final List<String> remarks = new ArrayList<>();

    private static IioLightDevice device(String parent, String name, String label, String file) {
        return new IioLightDevice(
                Path.of("/sys/devices", parent, "iio:device0"), name, Optional.ofNullable(label), Set.of(file));
    }

    @Test
    void itsLinesFollowThoseOfTheBusAndLoad(@TempDir Path folder) throws IOException {
        IioScan scan = new IioScan(List.of(
                device("2-0029", "tsl4531", null, LUX),
                device("1-0039", "apds9960", "Bob's #1, north", "in_intensity_clear_raw"),
                device("ACPI0008:00", "acpi-als", null, LUX),
                device("ACPI0008:01", "acpi-als", null, LUX)));
        String lines = scan.appendedTo(() -> "  tsl4531: {chip: tsl4531, bus: 1}\n", remarks::add);
        assertThat(lines.lines())
                .containsExactly(
                        "  tsl4531: {chip: tsl4531, bus: 1}",
                        "  tsl4531-2: {chip: iio, device: tsl4531@2-0029}",
                        "  Bob-s-1-north: {chip: iio, device: 'Bob''s #1, north'}  # counts only, no lux",
                        "  acpi-als: {chip: iio, device: 'acpi-als@ACPI0008:00'}",
                        "  acpi-als-2: {chip: iio, device: 'acpi-als@ACPI0008:01'}");
        CommandRun.ok("check " + Files.writeString(folder.resolve("luxd.yaml"), "sensors:\n" + lines));
    }

    @Test
    void aHeldAddressIsOfferedInPlaceOfTheError() {
        IioScan scan = new IioScan(List.of(device("1-0039", "apds9930", null, LUX)));
        IntFunction<I2cDevice> allHeld = address -> {
            throw new SensorException(SensorException.Reason.BUSY, "held: %02x".formatted(address));
        };
        assertThat(scan.appendedTo(
                        () -> ScanCommand.scan(scan.skippingListed(1, allHeld), 1, remarks::add), remarks::add))
                .isEqualTo("  apds9930: {chip: iio, device: apds9930@1-0039}\n");
        assertThat(remarks).contains("held: 29").doesNotContain("held: 39");
    }

    @Test
    void aMissingBusIsAnErrorOnlyIfThereIsNothingElse() {
        IioScan laptop = new IioScan(List.of(device("HID-SENSOR-200041.2.auto", "als", null, LUX)));
        assertThat(laptop.appendedTo(IioScanTest::noBus, remarks::add)).isEqualTo("  als: {chip: iio, device: als}\n");
        assertThat(remarks).singleElement().asString().endsWith("no bus");
        assertThatThrownBy(() -> new IioScan(List.of()).appendedTo(IioScanTest::noBus, remarks::add))
                .hasMessage("no bus");
    }

    private static String noBus() {
        throw new SensorException(SensorException.Reason.NO_DEVICE_NODE, "no bus");
    }
}
