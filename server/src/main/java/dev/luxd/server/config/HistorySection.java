package dev.luxd.server.config;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The {@code history} section, and {@code timezone}. */
final class HistorySection {
    private static final long MIN_RETENTION = Duration.ofHours(1).toSeconds();
    private static final long MAX_RETENTION = Duration.ofDays(36_500).toSeconds();

    private HistorySection() {}

    static Optional<Configuration.History> read(ConfigNode root) {
        Optional<ZoneId> zone = root.get("timezone").map(HistorySection::zone);
        return root.unlessOff("history")
                .map(node -> node.emptyIfOn().allowing("readings", "minutes"))
                .map(node -> {
                    Configuration.History defaults =
                            Configuration.History.defaults(zone.orElseGet(ZoneId::systemDefault));
                    Duration readings =
                            node.get("readings").map(HistorySection::retention).orElse(defaults.readings());
                    Duration minutes =
                            node.get("minutes").map(HistorySection::retention).orElse(defaults.minutes());
                    if (minutes.compareTo(readings) < 0) {
                        throw node.error("minutes must be kept for at least as long as readings");
                    }
                    return new Configuration.History(readings, minutes, defaults.zone());
                });
    }

    private static Duration retention(ConfigNode node) {
        double seconds = node.as(text -> QuantityParser.number(new Field(node.name(), Unit.SECOND), text));
        if (seconds < MIN_RETENTION || seconds > MAX_RETENTION) {
            throw node.error(
                    node.name() + " takes a time from 1h to 36500d, such as 30d, not " + Messages.quote(node.string()));
        }
        return Duration.ofSeconds(Math.round(seconds));
    }

    /** Only names: an offset would not follow summer time, and its sign is often misread. */
    private static ZoneId zone(ConfigNode node) {
        String wanted = node.string().strip().replace(' ', '_');
        Set<String> names = ZoneId.getAvailableZoneIds();
        return names.stream()
                .filter(wanted::equalsIgnoreCase)
                .findAny()
                .map(ZoneId::of)
                .orElseThrow(() -> {
                    String city =
                            "/" + wanted.substring(wanted.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
                    Optional<String> meant = names.stream()
                            .sorted()
                            .filter(name -> name.toLowerCase(Locale.ROOT).endsWith(city))
                            .findFirst();
                    return node.error("unknown timezone " + Messages.quote(wanted) + "; "
                            + meant.map(name -> "did you mean '" + name + "'?")
                                    .orElse("use a name such as Europe/Berlin or UTC"));
                });
    }
}
