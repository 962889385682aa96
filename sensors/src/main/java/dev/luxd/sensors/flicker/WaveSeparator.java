package dev.luxd.sensors.flicker;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Groups the lines of a record into waves, and measures each without the others. */
final class WaveSeparator {
    /** Depth is read after averaging over this share of a period, which takes out a ballast's ripple. */
    private static final double SMOOTHING_SHARE = 1 / 400.0;

    /** A harmonic that is this many times as strong as those just before it is a wave of its own. */
    private static final double MAX_HARMONIC_RISE = 1.5;

    private static final int COMPARED_HARMONICS = 6;

    /** So many of the strongest waves are measured by their shape, and the others by their amplitude. */
    private static final int MAX_SHAPED_WAVES = 4;

    private static final int MAX_REMOVED_WAVES = 3;
    /** If averaging out faster waves leaves less than this of a line, its shape cannot be measured. */
    private static final double MIN_RESPONSE = 0.9;

    /** A wave can be averaged out of one that is slower by this factor. */
    private static final double MIN_SEPARATION = 1.8;

    /**
     * Aliases are calculated for the harmonics up to this multiple of the sample rate. A line that is weaker than the last
     * of them may be an alias of a higher one.
     */
    private static final int FOLLOWED_RATES = 20;

    private static final int MAX_ALIAS_ORDER = 10_000;

    private final LineSearch record;

    /** The first line of each wave, the strongest first. */
    private final List<SpectralLine> firstLines = new ArrayList<>();

    private final List<Alias> aliases;

    private record Alias(double frequency, int order, double amplitude) {}

    private WaveSeparator(LineSearch record) {
        this.record = record;
        for (SpectralLine line : record.lines()) {
            if (record.isFundamental(line) || firstLines.stream().noneMatch(first -> isHarmonic(line, first))) {
                firstLines.add(line);
            }
        }
        firstLines.sort(Comparator.comparingDouble(line -> -line.amplitude()));
        aliases = findAliases();
    }

    static List<Wave> waves(LineSearch record) {
        WaveSeparator separator = new WaveSeparator(record);
        return separator.firstLines.stream().map(separator::wave).toList();
    }

    private boolean isHarmonic(SpectralLine line, SpectralLine first) {
        int order = (int) Math.round(line.frequency() / first.frequency());
        double miss = Math.abs(line.frequency() - order * first.frequency());
        return order >= 2
                && miss <= (0.3 + 0.02 * order) * record.resolution()
                && followsEnvelope(first, order, line.amplitude());
    }

    private boolean followsEnvelope(SpectralLine first, int order, double amplitude) {
        return IntStream.range(Math.max(1, order - COMPARED_HARMONICS), order)
                .anyMatch(k -> amplitude <= MAX_HARMONIC_RISE * record.amplitudeAt(k * first.frequency()));
    }

    private boolean hasHarmonics(SpectralLine line) {
        double least = record.minHarmonicAmplitude(line);
        return IntStream.rangeClosed(2, COMPARED_HARMONICS).anyMatch(k -> {
            double amplitude = record.amplitudeAt(k * line.frequency());
            return amplitude > least && followsEnvelope(line, k, amplitude);
        });
    }

    /** The least smoothing at a frequency, in samples. */
    static double smoothing(double frequency, double rate) {
        return Math.max(1, Math.floor(SMOOTHING_SHARE * rate / frequency));
    }

    /** Finding a shape takes time, so it is done only for the waves that are likely to decide. */
    private boolean needsShape(SpectralLine line) {
        Optional<SpectralLine> nearestToLimit = firstLines.stream()
                .filter(slow ->
                        MIN_SEPARATION * slow.frequency() < firstLines.get(0).frequency())
                .min(Comparator.comparingDouble(
                        slow -> FlickerMetrics.noEffectLimit(slow.frequency()) / slow.amplitude()));
        return record.isFundamental(line)
                || nearestToLimit.equals(Optional.of(line))
                || (firstLines.indexOf(line) < MAX_SHAPED_WAVES && hasHarmonics(line));
    }

    private Wave wave(SpectralLine line) {
        boolean mayBeAlias = mayBeAlias(line);
        double stepError = record.coarseStep() / 2;
        double error = 2 * record.binNoise() + stepError;
        Depth sine = new Depth(Math.min(1, line.amplitude()), error, line.amplitude() - error, 0);
        if (!needsShape(line)) {
            return new Wave(line, sine, 0, mayBeAlias);
        }
        List<SpectralLine> faster = firstLines.stream()
                .filter(other -> other.frequency() > MIN_SEPARATION * line.frequency())
                .filter(other -> other.amplitude() > 0.1 * line.amplitude() && !mayBeAlias(other))
                .limit(MAX_REMOVED_WAVES)
                .toList();
        double response = response(line.frequency(), faster);
        if (response < MIN_RESPONSE) {
            return new Wave(line, sine, lostHarmonics(line, frequency -> 0), mayBeAlias);
        }
        Depth shape = shape(line, faster);
        double value = Math.min(1, shape.value() / response);
        double shapeError = shape.error() + aliasesOnHarmonics(line);
        double lost = lostHarmonics(line, frequency -> response(frequency, faster) / response);
        if (hasHarmonics(line) || value > line.amplitude() + shapeError) {
            return new Wave(
                    line, new Depth(value, shapeError + stepError, shape.least(), shape.deepest()), lost, mayBeAlias);
        }
        // A sine's amplitude is known more exactly than its extremes, but noise may hide that it is no sine.
        double most = Math.min(value + shapeError, line.amplitude() / FlickerMetrics.MIN_AMPLITUDE_PER_DEPTH);
        return new Wave(
                line,
                new Depth(sine.value(), error, sine.least(), shape.deepest()),
                lost + Math.max(0, most - line.amplitude() - error),
                mayBeAlias);
    }

    /** The share of a frequency that is left once these waves are averaged out. */
    private static double response(double frequency, List<SpectralLine> removed) {
        return removed.stream()
                .mapToDouble(wave -> MovingAverage.response(frequency / wave.frequency()))
                .reduce(1, (a, b) -> a * b);
    }

    /** What a filter takes from the harmonics of a line. */
    private double lostHarmonics(SpectralLine line, DoubleUnaryOperator response) {
        double least = 3 * record.binNoise();
        return IntStream.rangeClosed(2, 2 * COMPARED_HARMONICS)
                .mapToDouble(k -> {
                    double amplitude = record.amplitudeAt(k * line.frequency());
                    boolean isOwn =
                            amplitude > least && amplitude < line.amplitude() && followsEnvelope(line, k, amplitude);
                    return isOwn ? amplitude * (1 - response.applyAsDouble(k * line.frequency())) : 0;
                })
                .sum();
    }

    private Depth shape(SpectralLine line, List<SpectralLine> removed) {
        MovingAverage light = record.light();
        for (SpectralLine other : removed) {
            light = light.without(record.rate() / other.frequency());
        }
        return Depth.ofPeriod(
                light,
                record.rate() / line.frequency(),
                smoothing(line.frequency(), record.rate()),
                record.roundingNoise());
    }

    /**
     * The aliases of the strongest wave, each with the most amplitude that it can have. Sharp edges have harmonics
     * beyond half the rate, which appear as slow lines that the light does not have.
     */
    private List<Alias> findAliases() {
        if (firstLines.isEmpty()
                || record.largestStep() < 1.2 * firstLines.get(0).amplitude()) {
            return List.of();
        }
        double frequency = firstLines.get(0).frequency();
        double ordersInRate = record.rate() / frequency;
        return IntStream.rangeClosed((int) Math.ceil(ordersInRate / 2), (int)
                        Math.min(MAX_ALIAS_ORDER, FOLLOWED_RATES * ordersInRate))
                // Harmonic k of a pulse has at most 2 / (pi k) of its height. Several may fall together.
                .mapToObj(k -> new Alias(
                        Math.abs(Math.IEEEremainder(k * frequency, record.rate())), k, record.largestStep() / k))
                .toList();
    }

    private boolean mayBeAlias(SpectralLine line) {
        boolean isMainLine = line.equals(firstLines.get(0)) || record.isFundamental(line);
        if (aliases.isEmpty() || isMainLine) {
            return false;
        }
        return line.amplitude() < aliases.get(aliases.size() - 1).amplitude()
                || aliases.stream()
                        .anyMatch(alias -> line.amplitude() <= alias.amplitude()
                                && Math.abs(alias.frequency() - line.frequency())
                                        < (0.3 + 0.01 * alias.order()) * record.resolution());
    }

    /** The most depth that one alias can add by passing for a harmonic of a slower line. */
    private double aliasesOnHarmonics(SpectralLine line) {
        double strongest = firstLines.get(0).frequency();
        return aliases.stream()
                .filter(alias -> MIN_SEPARATION * Math.max(line.frequency(), alias.frequency()) < strongest)
                .filter(alias -> alias.frequency() > line.frequency() / 2
                        && Math.abs(Math.IEEEremainder(alias.frequency(), line.frequency())) < record.resolution())
                .mapToDouble(alias -> Math.min(alias.amplitude(), record.amplitudeAt(alias.frequency())))
                .max()
                .orElse(0);
    }
}
