package dev.luxd.server.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.format.BodyEncoder;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A flicker result as the fields of {@code /flicker} and its plots. */
public final class FlickerFields {
    static final Field FREQUENCY = new Field("frequency", Unit.HERTZ);
    static final Field AMPLITUDE = new Field("amplitude", Unit.RATIO);
    static final Field LEVEL = new Field("level", Unit.RATIO);
    static final Field SOURCE = new Field("source", Unit.NONE);
    private static final Field BANDWIDTH = new Field("bandwidth", Unit.HERTZ);
    private static final Field REASON = new Field("reason", Unit.NONE);
    private static final Field DETECTED = new Field("detected", Unit.NONE);
    private static final Field MODULATION = new Field("modulation", Unit.RATIO);
    private static final Field INDEX = new Field("index", Unit.RATIO);
    private static final Field SVM = new Field("svm", Unit.NONE);
    private static final Field RISK = new Field("risk", Unit.NONE);

    /** Every field that {@code /flicker} can have. */
    public static final List<Field> FIGURES =
            List.of(FREQUENCY, DETECTED, MODULATION, INDEX, SVM, RISK, REASON, BANDWIDTH, SOURCE);

    private FlickerFields() {}

    /** The figures and some further fields, as a flat JSON object. */
    public static String json(Flicker flicker, Values further) {
        Document document =
                new Document("", Optional.empty(), FREQUENCY, figures(flicker).with(further));
        return new String(BodyEncoder.encode(document, ContentFormat.JSON), UTF_8);
    }

    static Values figures(Flicker flicker) {
        return Values.NONE
                .with(FREQUENCY, flicker.frequency())
                .with(DETECTED, flicker.detected())
                .with(MODULATION, flicker.modulation())
                .with(INDEX, flicker.index())
                .with(SVM, flicker.svm())
                .with(RISK, word(flicker.risk()))
                .with(flicker.reason()
                        .map(reason -> Values.NONE.with(REASON, word(reason)))
                        .orElse(Values.NONE))
                .with(BANDWIDTH, flicker.bandwidth());
    }

    /** A risk or a reason as clients see it. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** The spectrum, with its source: the I2C burst if it ends at the result's bandwidth, and otherwise the pin. */
    static Values spectrum(Flicker flicker, FlickerSource sensorSource) {
        return flicker.spectrum()
                .map(spectrum -> {
                    double end = spectrum.step() * (spectrum.points().size() - 1);
                    boolean ofBurst = Math.abs(end - flicker.bandwidth()) < spectrum.step() / 10;
                    return plot(flicker.spectrum(), AMPLITUDE, Unit.HERTZ)
                            .with(BANDWIDTH, ofBurst ? flicker.bandwidth() : Math.ceil(end))
                            .with((ofBurst ? FlickerSource.I2C : sensorSource).asField());
                })
                .orElse(Values.NONE);
    }

    static Values waveform(Flicker flicker) {
        return plot(flicker.waveform(), LEVEL, Unit.SECOND);
    }

    private static Values plot(Optional<Flicker.Plot> plot, Field points, Unit step) {
        return plot.map(known -> Values.NONE
                        .with(
                                points,
                                new Value.Series(known.points().stream()
                                        .map(Value.Quantity::new)
                                        .toList()))
                        .with(new Field("step", step), known.step()))
                .orElse(Values.NONE);
    }
}
