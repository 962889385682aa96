package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.sampling.FaultCounts;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.SensorState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;

/**
 * Records a made-up past through the server's own recorder and store, on a fake clock: 400 days of summaries, of which the
 * last eight have a frame a second. It prints the bytes written in the last day, which has one commit a minute as in use.
 */
public final class HistoryYear {
    private static final Duration SECOND = Duration.ofSeconds(1);
    private static final Duration MINUTE = Duration.ofMinutes(1);

    private final Random noise = new Random(1);
    private final Configuration config;
    private final HistoryStore store;
    private Instant now;
    private Outcome<SensorState.Measured<Flicker>> flicker = new Outcome.Pending<>();

    private HistoryYear(Configuration config, Instant start) {
        this.config = config;
        this.now = start;
        this.store = new HistoryStore(
                config.stateDir().resolve("history.db"),
                config.history().orElseThrow(),
                config.sensors(),
                ((InstantSource) () -> now).withZone(ZoneOffset.UTC));
    }

    /** Takes a configuration file, and the end of the record in Unix seconds. */
    public static void main(String[] args) throws IOException {
        Instant end = Instant.ofEpochSecond(Long.parseLong(args[1])).truncatedTo(ChronoUnit.HOURS);
        HistoryYear year = new HistoryYear(
                ConfigFile.read(Path.of(args[0]), CommandLineOverrides.NONE), end.minus(Duration.ofDays(400)));
        year.run(Duration.ofDays(392), MINUTE, Duration.ofHours(2));
        year.run(Duration.ofDays(7), SECOND, Duration.ofMinutes(3));
        long before = bytesWritten();
        year.run(Duration.ofDays(1), SECOND, MINUTE);
        year.store.close();
        System.out.println(bytesWritten() - before);
    }

    private void run(Duration time, Duration interval, Duration savePeriod) {
        Duration flickerPeriod = interval.equals(SECOND) ? Duration.ofSeconds(10) : interval;
        for (Instant end = now.plus(time); now.isBefore(end); ) {
            now = now.plus(interval);
            if (now.getEpochSecond() % flickerPeriod.toSeconds() == 0) {
                flicker = new Outcome.Ready<>(new SensorState.Measured<>(lamp(), now, flickerPeriod));
            }
            // A real frame's time is uneven, so that no figure is a whole number, which SQLite stores in fewer bytes.
            Instant measured = now.minusMillis(noise.nextInt(20));
            SensorState state = new SensorState(
                    new Outcome.Ready<>(Values.NONE),
                    Values.NONE,
                    new Outcome.Ready<>(new SensorState.Measured<>(frame(), measured, interval)),
                    flicker,
                    new FaultCounts(0, 0, 0));
            config.sensors().forEach(sensor -> store.sensor(sensor.id()).record(state));
            if (now.getEpochSecond() % savePeriod.toSeconds() == 0) {
                store.save();
            }
        }
    }

    /** Every field has a value at all times, which is the largest case. */
    private Values frame() {
        Values frame = Values.NONE;
        for (Field field : config.sensors().get(0).readings()) {
            frame = field.equals(Field.SATURATED)
                    ? frame.with(field, false)
                    : frame.with(field, 1000 * noise.nextDouble());
        }
        return frame;
    }

    private Flicker lamp() {
        OptionalDouble figure = OptionalDouble.of(noise.nextDouble());
        return new Flicker(
                figure,
                true,
                figure,
                figure,
                OptionalDouble.empty(),
                Risk.LOW,
                500,
                Optional.empty(),
                Optional.empty());
    }

    /** What this process has given the kernel to write to a disk, in whole pages. */
    private static long bytesWritten() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/io")).stream()
                .filter(line -> line.startsWith("write_bytes: "))
                .mapToLong(line -> Long.parseLong(line.substring("write_bytes: ".length())))
                .sum();
    }
}
