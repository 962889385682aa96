package dev.luxd.sensors.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.TestData;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One scenario from a bus trace of RIOT's drivers. */
public record RiotTrace(String name, boolean fromReset, List<String[]> lines) {
    public static List<RiotTrace> of(String part) throws IOException {
        List<RiotTrace> scenarios = new ArrayList<>();
        for (String line : Files.readAllLines(TestData.resource("riot-traces/" + part + ".trace"))) {
            if (line.startsWith("## ")) {
                scenarios.add(
                        new RiotTrace(line.substring(3).split(":")[0], line.contains("from reset"), new ArrayList<>()));
            } else if (!line.isBlank() && !line.startsWith("#")) {
                scenarios.get(scenarios.size() - 1).lines.add(line.split(" "));
            }
        }
        assertThat(scenarios).isNotEmpty();
        return scenarios;
    }

    /** The number that RIOT returned under a name; {@code index} picks one of several. */
    public int result(String key, int index) {
        return lines.stream()
                .filter(line -> line[0].equals("=") && line[1].equals(key))
                .mapToInt(line -> Integer.parseInt(line[2 + index]))
                .findFirst()
                .orElseThrow();
    }

    /** Makes RIOT's transfers and expects what it read, on the bits that {@code mask} gives for each command. */
    public void replay(I2cDevice device, Timebase time, IntUnaryOperator mask) {
        for (String[] line : lines) {
            if (line[0].equals("D")) {
                time.sleep(Duration.ofNanos(1000 * Long.parseLong(line[1])));
            } else if (!line[0].equals("=")) {
                int command = Integer.parseInt(line[1], 16);
                int[] bytes = Stream.of(line)
                        .skip(2)
                        .mapToInt(hex -> Integer.parseInt(hex, 16))
                        .toArray();
                if (line[0].equals("W")) {
                    device.write(command, bytes);
                } else {
                    int bits = mask.applyAsInt(command);
                    assertThat(IntStream.of(device.read(command, bytes.length))
                                    .map(b -> b & bits)
                                    .toArray())
                            .as("%s: %s", name, String.join(" ", line))
                            .isEqualTo(IntStream.of(bytes).map(b -> b & bits).toArray());
                }
            }
        }
    }
}
