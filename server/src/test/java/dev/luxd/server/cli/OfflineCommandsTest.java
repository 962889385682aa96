package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.simulation.Scene;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfflineCommandsTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final InputStream standardInput = System.in;

    @AfterEach
    void restoreInput() {
        System.setIn(standardInput);
    }

    @Test
    void linksPrintsJsonAndIsStrictOnRequest() {
        assertThat(links("</a>; obs;title=\"ü\\\"\",\n", "--json")).isZero();
        assertThat(out.toString().strip())
                .isEqualTo("[{\"target\":\"/a\",\"attrs\":[[\"obs\",null],[\"title\",\"\\u00fc\\\"\"]]}]");
        assertThat(links("</a>;obs\n", "--strict")).isZero();
        assertThat(links("</a>; obs", "--strict")).isOne();
        assertThat(err.toString()).contains("position 5");
    }

    @Test
    void checkTellsAGoodFileFromABadOneAndWritesNothing() throws IOException {
        Path file =
                Files.writeString(folder.resolve("c.yaml"), "state-dir: state\nsensors: {s: {chip: vd6283, bus: 1}}");
        assertThat(run("check", file.toString())).isZero();
        assertThat(folder.resolve("state")).doesNotExist();
        assertThat(run("check", Files.writeString(file, "sensor: {}").toString()))
                .isEqualTo(2);
        assertThat(err.toString().strip())
                .isEqualTo("luxd: " + file + ":1: unknown key 'sensor'; did you mean 'sensors'?");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "srve",
                "serve",
                "serve --simulate --config x",
                "serve --simulate --port 70000",
                "flicker x --rate fast",
                "check missing.yaml"
            })
    void wrongUsageHasStatusTwo(String line) {
        assertThat(run(line.isEmpty() ? new String[0] : line.split(" "))).isEqualTo(2);
        assertThat(err.toString()).isNotBlank().doesNotContain("Exception");
    }

    @Test
    void flickerReportsOnARecording() throws IOException {
        Path file = Files.write(
                folder.resolve("lamp.csv"),
                IntStream.range(0, 2000)
                        .mapToObj(i -> "" + (1 + 0.25 * Math.sin(2 * Math.PI * i / 200)))
                        .toList());
        assertThat(run("flicker", file.toString(), "--rate", "20kHz", "--json")).isZero();
        JsonNode figures = new ObjectMapper().readTree(out.toString());
        assertThat(figures.get("frequency").asDouble()).isCloseTo(100, within(0.1));
        assertThat(figures.get("modulation").asDouble()).isCloseTo(0.25, within(0.005));
        assertThat(run("flicker", file.toString(), "--rate", "20000")).isZero();
        assertThat(out.toString()).contains("100.0 Hz", "25.0 %", "high");
        assertThat(run("flicker", file.toString())).isOne();
        assertThat(err.toString()).contains("--rate");
    }

    @Test
    void scanNamesWhatItFindsAndItsOutputLoads() throws IOException {
        Map<Integer, String> bus =
                Map.of(0x20, "tsl4531", 0x29, "tsl4531", 0x39, "apds9960", 0x23, "bh1750", 0x48, "veml6030");
        List<String> remarks = new ArrayList<>();
        String found = ScanCommand.scan(
                address -> Chips.named(bus.getOrDefault(address, "bh1750"))
                        .orElseThrow()
                        .simulate(() -> Scene.of(1).withUnplugged(!bus.containsKey(address)), Timebase.SYSTEM, 0)
                        .i2c(),
                3,
                remarks::add);
        assertThat(found.lines())
                .containsExactlyInAnyOrder(
                        "  apds9960: {chip: apds9960, bus: 3, address: 0x39}",
                        "  veml6030: {chip: veml6030, bus: 3, address: 0x48}",
                        "  # bh1750: {chip: bh1750, bus: 3, address: 0x23}  # a guess: something answers there, and this chip has no id",
                        "  tsl4531: {chip: tsl4531, bus: 3, address: 0x29}");
        assertThat(remarks).singleElement().asString().contains("not a known sensor");
        assertThat(run(
                        "check",
                        Files.writeString(folder.resolve("c.yaml"), "sensors:\n" + found)
                                .toString()))
                .isZero();
    }

    private int links(String input, String flag) {
        System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
        return run("links", flag);
    }

    private int run(String... arguments) {
        return Main.run(new PrintWriter(out, true), new PrintWriter(err, true), arguments);
    }
}
