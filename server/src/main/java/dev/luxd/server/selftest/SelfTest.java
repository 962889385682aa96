package dev.luxd.server.selftest;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.server.backend.BusTrace;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.backend.SensorConnection;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.text.Messages;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks one sensor against itself in the present light. It needs no reference meter, and so cannot judge absolute lux. */
public final class SelfTest {
    private static final int RANGING_FRAMES = 4;
    private static final int NOISE_FRAMES = 20;

    /** In percent, RMS. With more, gains and exposures cannot be compared. */
    private static final double MAX_NOISE = 1;

    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private final Description chip;
    private final boolean hasRanges;
    private final Timebase time;
    private final Waiter waiter;
    private final TransferTimer transfers;
    private final Consumer<Finding> report;

    /** @param report receives each finding as soon as it is made */
    public SelfTest(SensorSettings settings, Timebase time, Consumer<Finding> report) {
        this.chip = settings.type().description();
        this.hasRanges = !settings.ranged().isEmpty();
        this.time = time;
        this.waiter = Waiter.patient(time);
        this.transfers = new TransferTimer(time);
        this.report = report;
    }

    /** Opens the sensor, runs every check, and powers it down. */
    public void run(SensorBackend backend) {
        String stage = "id";
        try (SensorConnection connection = backend.open(new BusTrace(Clock.systemUTC()), transfers)) {
            Sensor sensor = connection.sensor();
            report.accept(id(sensor));
            stage = "measuring";
            checkMeasurements(sensor);
            transfers.finding().ifPresent(report);
        } catch (SensorException e) {
            report.accept(Finding.of(stage, false, "%s", Messages.why(e)));
        }
    }

    private static Finding id(Sensor sensor) {
        String identity = sensor.identity().entries().entrySet().stream()
                .map(entry -> ", " + entry.getKey().name() + " " + entry.getValue())
                .collect(Collectors.joining());
        return switch (sensor.idCheck()) {
            case MATCHED -> new Finding("id", Finding.Verdict.OK, "it answers as expected" + identity);
            case TOLERATED ->
                new Finding(
                        "id",
                        Finding.Verdict.NOTE,
                        "it answers, but not with its datasheet's id, so it may be another chip" + identity);
            case NOT_MADE -> new Finding("id", Finding.Verdict.NOTE, "it answers, but gives no id to check" + identity);
        };
    }

    private void checkMeasurements(Sensor sensor) {
        Values settings = range(sensor);
        Finding noise = noise(sensor, settings);
        report.accept(noise);
        if (!hasRanges) {
            return;
        }
        if (noise.verdict() == Finding.Verdict.OK) {
            RangeComparison comparison = new RangeComparison(sensor, chip, waiter);
            report.accept(comparison.gains());
            report.accept(comparison.exposures(settings));
        } else {
            Stream.of("gains", "exposures")
                    .forEach(check ->
                            report.accept(Finding.unknown(check, "they can be compared only in steady light")));
        }
        report.accept(new ClockCheck(sensor, chip, transfers, time).run());
    }

    private Values range(Sensor sensor) {
        Values settings = chip.defaults();
        sensor.configure(settings);
        for (int i = 0; hasRanges && i < RANGING_FRAMES; i++) {
            settings = new AutoRange(chip).next(settings, sensor.measure(waiter).orElseThrow(), INTERVAL);
            sensor.configure(settings);
        }
        return settings;
    }

    /** From the differences between consecutive frames, which slow drift hardly affects. */
    private Finding noise(Sensor sensor, Values settings) {
        Field primary = chip.readings().get(0);
        double[] readings = new double[NOISE_FRAMES];
        for (int i = 0; i < readings.length; i++) {
            Values frame = sensor.measure(waiter).orElseThrow().values();
            if (frame.get(primary).isEmpty()) {
                return Finding.unknown(
                        "noise",
                        frame.isOn(Field.SATURATED)
                                ? "the sensor is saturated; try dimmer light"
                                : "the sensor gives no " + primary.name());
            }
            readings[i] = frame.amount(primary);
        }
        double mean = Arrays.stream(readings).average().orElseThrow();
        if (mean == 0) {
            return Finding.unknown("noise", "it is dark; try a few hundred lux");
        }
        double variance = IntStream.range(1, readings.length)
                .mapToDouble(i -> Math.pow(readings[i] - readings[i - 1], 2) / 2)
                .average()
                .orElseThrow();
        double percent = 100 * Math.sqrt(variance) / mean;
        boolean passed = percent <= MAX_NOISE;
        String exposure = settings.get(Field.EXPOSURE)
                .map(seconds -> " of " + seconds + " s")
                .orElse("");
        return Finding.of(
                "noise",
                passed,
                "%.2f %% RMS at %.4g %s, over %d frames%s%s",
                percent,
                mean,
                primary.unit().symbol(),
                NOISE_FRAMES,
                exposure,
                passed ? "" : "; the light is too dim or not steady, or the chip is noisy");
    }
}
