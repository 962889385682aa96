package dev.luxd.sensors.flicker;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Judges each wave in a record at its own frequency. */
final class LineVerdicts {
    private static final int LISTED_LINES = 6;

    private final LineSearch record;
    private final List<Wave> waves;

    /** @param levelMovement how far the level moves, if it has not settled; or else 0 */
    LineVerdicts(LineSearch record, double levelMovement) {
        this.record = record;
        waves = WaveSeparator.waves(record).stream()
                .map(wave ->
                        levelMovement > 0 && record.hasFewPeriods(wave.line()) ? wave.disturbedBy(levelMovement) : wave)
                .toList();
    }

    /** The class that the record shows at the least. */
    Risk risk() {
        return waves.stream().map(Wave::best).max(Comparator.naturalOrder()).orElse(Risk.NONE);
    }

    /** Why the class may be worse than {@link #risk}. */
    Optional<UnknownReason> doubt() {
        Risk risk = risk();
        Optional<UnknownReason> unsure = waves.stream()
                .filter(wave -> wave.worst().compareTo(risk) > 0)
                .map(wave -> wave.mayBeAlias() ? UnknownReason.ALIASED : UnknownReason.BORDERLINE)
                .findFirst();
        boolean deepensSomewhere = waves.stream()
                .anyMatch(wave -> wave.riskAt(0.95 * wave.depth().deepest() - record.coarseStep())
                                .compareTo(risk)
                        > 0);
        return unsure.or(() -> deepensSomewhere ? Optional.of(UnknownReason.CHANGING) : Optional.empty());
    }

    /** The depth of the fundamental's wave, without the other waves. */
    Optional<Depth> fundamentalDepth() {
        return waves.stream()
                .filter(wave -> record.isFundamental(wave.line()))
                .map(Wave::depth)
                .findFirst();
    }

    /** Whether a wave besides the fundamental's, and below this frequency, adds to the modulation. */
    boolean hasOtherWaveBelow(double frequency) {
        double least = 0.05 * record.fundamental().map(SpectralLine::amplitude).orElse(0.0);
        return waves.stream()
                .map(Wave::line)
                .anyMatch(line ->
                        !record.isFundamental(line) && line.frequency() < frequency && line.amplitude() > least);
    }

    /** The strongest lines and the one that decides, in rising order of frequency. */
    List<RecordingReport.Line> strongest() {
        Optional<SpectralLine> deciding = waves.stream()
                .max(Comparator.comparing(Wave::best)
                        .thenComparing(wave -> !wave.mayBeAlias() || wave.worst() != Risk.NONE)
                        .thenComparingDouble(Wave::shareOfLimit))
                .map(Wave::line);
        return Stream.concat(
                        deciding.stream(),
                        record.lines().stream().sorted(Comparator.comparingDouble(line -> -line.amplitude())))
                .distinct()
                .limit(LISTED_LINES)
                .sorted(Comparator.comparingDouble(SpectralLine::frequency))
                .map(line -> listed(line, deciding.equals(Optional.of(line))))
                .toList();
    }

    private RecordingReport.Line listed(SpectralLine line, boolean decides) {
        Optional<Wave> wave =
                waves.stream().filter(each -> each.line().equals(line)).findFirst();
        return new RecordingReport.Line(
                line.frequency(),
                line.amplitude(),
                wave.map(own -> OptionalDouble.of(own.depth().value())).orElse(OptionalDouble.empty()),
                wave.map(own -> own.best() == own.worst() ? own.best() : Risk.UNKNOWN),
                decides);
    }
}
