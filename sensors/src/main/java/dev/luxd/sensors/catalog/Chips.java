package dev.luxd.sensors.catalog;

import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.vd6283.Vd6283Chip;
import java.util.List;
import java.util.Optional;

/** The register of chips: a new one is a line here. */
public final class Chips {
    private static final List<Chip> ALL = List.of(new Vd6283Chip());

    private Chips() {}

    public static List<Chip> all() {
        return ALL;
    }

    public static Optional<Chip> named(String name) {
        return ALL.stream().filter(chip -> chip.name().equals(name)).findFirst();
    }
}
