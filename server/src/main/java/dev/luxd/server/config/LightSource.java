package dev.luxd.server.config;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.text.Messages;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeSet;

/**
 * The kind of light that a sensor sees, from which the light that plants use is estimated.
 *
 * @param ppfdPerKilolux the photon flux density in 1000 lx, in umol/s/m2
 * @param error how far that factor may be off for a lamp of this kind, as a share; empty for a user's own factor
 */
public record LightSource(double ppfdPerKilolux, OptionalDouble error) {
    public static final Field PPFD = new Field("ppfd", Unit.PHOTON_FLUX);
    public static final Field PPFD_ERROR = new Field("ppfd_error", Unit.RATIO);

    /** From the CIE's spectra and the 318 lamps of IES TM-30-15. Sodium's error is the distance to growers' usual factor. */
    private static final Map<String, LightSource> NAMED = Map.of(
            "daylight", new LightSource(18.0, OptionalDouble.of(0.03)),
            "led", new LightSource(14.6, OptionalDouble.of(0.19)),
            "fluorescent", new LightSource(13.4, OptionalDouble.of(0.23)),
            "filament", new LightSource(20, OptionalDouble.of(0.2)),
            "sodium", new LightSource(11.7, OptionalDouble.of(0.11)));

    /** A name, or a factor. */
    static LightSource read(ConfigNode node) {
        String text = node.string().strip().toLowerCase(Locale.ROOT);
        if (text.matches("[\\d.,+-].*")) {
            return new LightSource(node.number(Unit.NONE, 1, 1000), OptionalDouble.empty());
        }
        return Optional.ofNullable(NAMED.get(text))
                .orElseThrow(() -> node.error(Messages.unknown("light-source", text, new TreeSet<>(NAMED.keySet()))
                        + " (or give the lamp's own umol/s/m2 for 1000 lx)"));
    }

    /** The photon flux density of this much light, or likewise the photons in so many lux-seconds. */
    public double ppfd(double lux) {
        return lux * ppfdPerKilolux / 1000;
    }

    /** The estimate, and beside it its error. */
    List<DerivedField> derivedFields() {
        DerivedField ppfd = new DerivedField(
                PPFD,
                frame -> frame.get(Field.ILLUMINANCE).isEmpty()
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(BigDecimal.valueOf(ppfd(frame.amount(Field.ILLUMINANCE)))
                                .round(new MathContext(4))
                                .doubleValue()));
        return List.of(
                ppfd,
                new DerivedField(PPFD_ERROR, frame -> frame.get(PPFD).isPresent() ? error : OptionalDouble.empty()));
    }
}
