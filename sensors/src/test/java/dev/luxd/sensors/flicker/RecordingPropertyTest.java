package dev.luxd.sensors.flicker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds lamps and instruments from known parts. {@code -Dluxd.lamps=N} tries more, and {@code -Dluxd.seed=N} others. */
class RecordingPropertyTest {
    private static final int LAMPS = Integer.getInteger("luxd.lamps", 300);
    private static final int FIRST_SEED = Integer.getInteger("luxd.seed", 0);

    /** A dark offset changes a depth by a few percent, so this near to a limit either class is right. */
    private static final double MARGIN = 0.05;

    @TempDir
    Path folder;

    private enum Shape {
        SINE,
        RECTIFIED,
        SAWTOOTH,
        PULSES
    }

    private record Wave(Shape shape, double hertz, double depth, double duty, double phase) {
        /** Between 1 - depth and 1 + depth. */
        double at(double time) {
            double cycle = (hertz * time + phase) % 1;
            double swing = switch (shape) {
                case SINE -> Math.sin(2 * Math.PI * cycle);
                case RECTIFIED -> 2 * Math.sin(Math.PI * cycle) - 1;
                case SAWTOOTH -> 2 * Math.min(cycle / 0.2, (1 - cycle) / 0.8) - 1;
                case PULSES -> cycle < duty ? 1 : -1;
            };
            return 1 + depth * swing;
        }

        /** The lines of IEEE 1789, written out again so that the test does not share the product's. */
        Risk risk(double factor) {
            double percent = Math.min(100, 100 * depth * factor);
            if (hertz > 3000 || percent < hertz * (hertz < 90 ? 0.01 : 0.0333)) {
                return Risk.NONE;
            }
            return hertz > 1250 || percent < hertz * (hertz < 90 ? 0.025 : 0.08) ? Risk.LOW : Risk.HIGH;
        }
    }

    private record Lamp(List<Wave> waves, double driftRate, double switchOnShare) {
        Risk risk(double factor) {
            return waves.stream()
                    .map(wave -> wave.risk(factor))
                    .max(Comparator.naturalOrder())
                    .orElse(Risk.NONE);
        }

        double at(double time, double seconds) {
            double sinceOn = time / seconds - switchOnShare;
            double light = switchOnShare == 0 ? 1 : Math.max(0, 1 - Math.exp(-sinceOn / 0.02));
            for (Wave wave : waves) {
                light *= wave.at(time);
            }
            return light * (1 + driftRate * (time - seconds / 2));
        }
    }

    /** Noise and step are shares of the peak, and the offset of the mean. The ceiling is a share of the way from the trough to the peak. */
    private record Instrument(
            int rate,
            double seconds,
            double noise,
            double step,
            double offset,
            double ceiling,
            boolean isAc,
            int sign) {
        boolean isFit() {
            return seconds >= 0.02 && ceiling == 1 && !isAc;
        }

        double[] record(Lamp lamp, SplittableRandom random) {
            double[] light = WavFiles.sampled(rate, seconds, time -> lamp.at(time, seconds));
            double peak = Arrays.stream(light).max().orElseThrow();
            double trough = Arrays.stream(light).min().orElseThrow();
            double top = ceiling == 1 ? Double.MAX_VALUE : trough + ceiling * (peak - trough);
            double[] seen = Arrays.stream(light)
                    .map(value -> Math.min(top, value + peak * noise * random.nextGaussian()))
                    .toArray();
            double zero = (isAc ? 1 : -offset) * FlickerMetrics.mean(seen);
            return Arrays.stream(seen)
                    .map(value -> (value - zero) / peak)
                    .map(value -> sign * 0.8 * (step == 0 ? value : step * Math.rint(value / step)))
                    .toArray();
        }
    }

    private static double between(SplittableRandom random, double low, double high) {
        return low * Math.pow(high / low, random.nextDouble());
    }

    private static double sometimes(SplittableRandom random, double chance, double value) {
        return random.nextDouble() < chance ? value : 0;
    }

    private static Lamp lamp(SplittableRandom random, int rate) {
        List<Wave> waves = new ArrayList<>();
        if (random.nextDouble() < 0.85) {
            double hertz = (random.nextBoolean() ? 100 : 120) + random.nextDouble(-0.1, 0.1);
            waves.add(new Wave(
                    Shape.values()[random.nextInt(3)], hertz, between(random, 0.003, 0.4), 0, random.nextDouble()));
        }
        double kind = random.nextDouble();
        if (kind < 0.3) {
            double depth = random.nextBoolean() ? 1 : between(random, 0.05, 1);
            double duty = random.nextDouble(0.1, 0.9);
            waves.add(new Wave(Shape.PULSES, between(random, 200, rate / 12.0), depth, duty, random.nextDouble()));
        } else if (kind < 0.5) {
            waves.add(new Wave(
                    Shape.SINE, between(random, 500, rate / 5.0), between(random, 0.01, 0.15), 0, random.nextDouble()));
        }
        return new Lamp(
                waves,
                sometimes(random, 0.3, random.nextDouble(-0.25, 0.25)),
                sometimes(random, 0.1, random.nextDouble(0.02, 0.3)));
    }

    private static Instrument instrument(SplittableRandom random) {
        int rate = List.of(8000, 20_000, 48_000, 100_000, 250_000).get(random.nextInt(5));
        double seconds = random.nextDouble() < 0.1
                ? between(random, 0.003, 0.02)
                : between(random, 0.021, Math.min(1, 15_000.0 / rate));
        return new Instrument(
                rate,
                seconds,
                between(random, 0.0003, 0.015),
                sometimes(random, 0.4, between(random, 0.001, 0.015)),
                sometimes(random, 0.3, random.nextDouble(-0.005, 0.005)),
                1 - sometimes(random, 0.1, random.nextDouble(0.2, 0.9)),
                random.nextDouble() < 0.05,
                random.nextDouble() < 0.1 ? -1 : 1);
    }

    @Test
    void noVerdictIsWrong() throws IOException {
        List<String> wrong = new ArrayList<>();
        Map<String, Integer> ofFit = new TreeMap<>();
        Map<String, Integer> ofUnfit = new TreeMap<>();
        for (int seed = FIRST_SEED; seed < FIRST_SEED + LAMPS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Instrument instrument = instrument(random);
            Lamp lamp = lamp(random, instrument.rate());
            String answer = "refused";
            try {
                RecordingReport report = WavFiles.report(folder, instrument.rate(), instrument.record(lamp, random));
                Risk risk = report.flicker().risk();
                answer = report.flicker().reason().map(Enum::name).orElse("verdict");
                if (Stream.of(Risk.UNKNOWN, lamp.risk(1 - MARGIN), lamp.risk(1 + MARGIN))
                        .noneMatch(risk::equals)) {
                    wrong.add("seed %d: %s for %s, %s: %s".formatted(seed, risk, lamp, instrument, report.lines()));
                }
            } catch (RecordingException e) {
                assertThat(instrument.seconds()).as(e.getMessage()).isLessThan(0.02);
            }
            (instrument.isFit() ? ofFit : ofUnfit).merge(answer, 1, Integer::sum);
        }
        System.out.println("fit records: " + ofFit + "; short, clipped or AC-coupled: " + ofUnfit);
        assertThat(wrong).isEmpty();
        int fit = ofFit.values().stream().mapToInt(Integer::intValue).sum();
        assertThat(ofFit.get("verdict")).isGreaterThan((int) (0.8 * fit));
    }
}
