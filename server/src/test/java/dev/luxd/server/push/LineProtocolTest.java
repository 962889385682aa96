package dev.luxd.server.push;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.history.Measurement;
import dev.luxd.server.history.ReadingQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineProtocolTest {
    @TempDir
    Path folder;

    private String encode(String host, Measurement kind, Values values) throws IOException {
        Path file = Files.writeString(
                folder.resolve("luxd.yaml"), "sensors: {door: {chip: apds9930, bus: 1, light-source: daylight}}");
        SensorConfig sensor =
                ConfigFile.read(file, CommandLineOverrides.NONE).sensors().get(0);
        return LineProtocol.encode(host, List.of(new ReadingQueue.Entry(sensor, kind, 1797747342121L, values)));
    }

    @Test
    void aFrameHasTheNamesOfTheMetricsAndPlainNumbers() throws IOException {
        Values frame = Values.NONE
                .with(Field.ILLUMINANCE, 0.0005)
                .with(Field.SATURATED, 0)
                .with(Field.PROXIMITY, 12);
        assertThat(encode("lab", Measurement.FRAME, frame)).isEqualTo("""
                luxd,chip=apds9930,host=lab,sensor=door,simulated=false proximity=12 1797747342121
                luxd_als,chip=apds9930,host=lab,sensor=door,simulated=false \
                illuminance_lux=0.0005,saturated=0,ppfd=0.000009,ppfd_error_ratio=0.03 1797747342121
                """);
    }

    @Test
    void whatWasNotMeasuredIsLeftOut() throws IOException {
        assertThat(encode("lab", Measurement.FRAME, Values.NONE.with(Field.SATURATED, 1)))
                .endsWith("=false saturated=1 1797747342121\n");
        assertThat(encode("lab", Measurement.FLICKER, Values.NONE)).isEmpty();
    }

    @Test
    void aNameStaysOneTag() throws IOException {
        assertThat(encode("a b,c=d\ne\\", Measurement.FLICKER, Values.NONE.with(new Field("index", Unit.RATIO), 0.1)))
                .isEqualTo("luxd_flicker,chip=apds9930,host=a\\ b\\,c\\=d?e?,sensor=door,simulated=false"
                        + " index_ratio=0.1 1797747342121\n");
    }
}
