package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The three tables of values, from the finest to the coarsest. */
enum Table {
    READINGS(Duration.ofSeconds(1)),
    MINUTES(Duration.ofMinutes(1)),
    HOURS(Duration.ofHours(1));

    private final Duration resolution;

    Table(Duration resolution) {
        this.resolution = resolution;
    }

    /** The coarsest table whose rows fill a step exactly. */
    static Table forStep(Duration step) {
        return Stream.of(HOURS, MINUTES)
                .filter(table -> step.toMillis() % table.resolution.toMillis() == 0)
                .findFirst()
                .orElse(READINGS);
    }

    Duration resolution() {
        return resolution;
    }

    String sqlName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The columns that hold these fields, quoted. The names come from a chip's description, never from a user. */
    List<String> columns(List<Field> fields) {
        List<String> suffixes = this == READINGS ? List.of("") : List.of("_seconds", "_min", "_mean", "_max");
        return fields.stream()
                .flatMap(field -> suffixes.stream().map(suffix -> '"' + field.name() + suffix + '"'))
                .toList();
    }
}
