package dev.luxd.sensors.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.TestData;
import dev.luxd.sensors.bh1750.Bh1750;
import dev.luxd.sensors.bh1750.Mode;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The rows of popular-chips.csv through the real drivers, on a bus that plays back each row's bytes. */
class PopularChipVectorsTest {
    private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();
    private static final Map<String, String> TSL2591_GAINS =
            Map.of("low", "1", "med", "25", "high", "428", "max", "9876");

    static Stream<Map<String, String>> rows() throws IOException {
        return TestData.table(TestData.resource("popular-chips.csv")).stream()
                .filter(row -> !row.get("use").equals("compare"))
                .filter(row -> Chips.named(row.get("chip")).isPresent());
    }

    @Test
    void everyRowOfTheThreeFamiliesIsTested() throws IOException {
        assertThat(rows().filter(row -> row.get("use").equals("build"))).hasSize(38);
    }

    @ParameterizedTest
    @MethodSource("rows")
    void theRangeIsWrittenAndTheCountsAreConvertedAsInTheRow(Map<String, String> row) {
        Playback bus = new Playback(row.get("chip"), HEX.parseHex(row.get("bytes_read")));
        OptionalDouble lux = measure(row, bus);

        String written = row.get("bytes_written");
        assertThat(bus.writes)
                .containsSequence(row.get("chip").equals("bh1750") ? written.split(" ") : new String[] {written});
        if (row.get("saturated").equals("1")) {
            assertThat(lux).isEmpty();
        } else {
            double expected = Double.parseDouble(row.get("lux"));
            assertThat(lux.orElseThrow()).isCloseTo(expected, within(1e-5 * expected));
        }
    }

    private static OptionalDouble measure(Map<String, String> row, I2cDevice bus) {
        FakeTime time = new FakeTime();
        Map<String, String> range = Stream.of(row.get("settings").split(" "))
                .map(pair -> pair.split("="))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        if ("L".equals(range.get("mode"))) {
            // Only the typed driver offers this mode.
            Bh1750 driver = Bh1750.open(bus, time);
            driver.configure(Mode.L, Integer.parseInt(range.get("mtreg")));
            return driver.measure(Waiter.patient(time)).orElseThrow().lux();
        }
        Sensor sensor = Chips.named(row.get("chip")).orElseThrow().open(Wiring.of(bus), Calibration.NONE, time);
        sensor.configure(settings(range)
                .with(new Field("correction", Unit.NONE), row.get("use").equals("build")));
        Values frame = sensor.measure(Waiter.patient(time)).orElseThrow().values();
        assertThat(frame.isOn(Field.SATURATED))
                .isEqualTo(frame.get(Field.ILLUMINANCE).isEmpty());
        return frame.isOn(Field.SATURATED)
                ? OptionalDouble.empty()
                : OptionalDouble.of(frame.amount(Field.ILLUMINANCE));
    }

    private static Values settings(Map<String, String> range) {
        if (range.containsKey("mode")) {
            return Values.NONE
                    .with(Field.GAIN, range.get("mode").equals("H2") ? 2 : 1)
                    .with(Field.EXPOSURE, 0.12 * Integer.parseInt(range.get("mtreg")) / 69);
        }
        return Values.NONE
                .with(Field.GAIN, Double.parseDouble(TSL2591_GAINS.getOrDefault(range.get("gain"), range.get("gain"))))
                .with(Field.EXPOSURE, Integer.parseInt(range.get("ms")) / 1e3);
    }

    /** Registers that keep what is written, with the id and the ready flag from the datasheets, and the row's data. */
    private static final class Playback implements I2cDevice {
        private final List<String> writes = new ArrayList<>();
        private final Map<Integer, int[]> registers = new HashMap<>();
        private final int[] data;

        Playback(String chip, byte[] bytes) {
            data = IntStream.range(0, bytes.length).map(i -> bytes[i] & 0xFF).toArray();
            registers.putAll(
                    chip.equals("tsl2591")
                            ? Map.of(0xB2, new int[] {0x50}, 0xB3, new int[] {0x01}, 0xB4, data)
                            : Map.of(
                                    0x00,
                                    new int[] {1, 0},
                                    0x07,
                                    new int[] {0x81, 0xC4},
                                    0x04,
                                    data,
                                    0x05,
                                    new int[2]));
        }

        @Override
        public void write(int command, int... bytes) {
            writes.add(IntStream.concat(IntStream.of(command), IntStream.of(bytes))
                    .mapToObj("%02X"::formatted)
                    .collect(Collectors.joining(" ")));
            registers.put(command, bytes);
        }

        @Override
        public int[] read(int command, int length) {
            return IntStream.iterate(command, next -> next + 1)
                    .flatMap(register -> IntStream.of(registers.get(register)))
                    .limit(length)
                    .toArray();
        }

        @Override
        public int[] receive(int length) {
            return data;
        }

        @Override
        public String location() {
            return "the test bus";
        }

        @Override
        public void close() {}
    }
}
