package dev.luxd.sensors.catalog;

import dev.luxd.sensors.apds99xx.Apds99xxChip;
import dev.luxd.sensors.apds99xx.Variant;
import dev.luxd.sensors.bh1750.Bh1750Chip;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.tsl2591.Tsl2591Chip;
import dev.luxd.sensors.tsl4531x.Tsl4531Chip;
import dev.luxd.sensors.vd6283.Vd6283Chip;
import dev.luxd.sensors.veml7700.Veml7700Chip;
import java.util.List;
import java.util.Optional;

/** The catalog of supported chips. To add a chip, add it to the list in this class. */
public final class Chips {
    private static final List<Chip> ALL = List.of(
            new Vd6283Chip(),
            new Apds99xxChip(Variant.APDS9900),
            new Apds99xxChip(Variant.APDS9901),
            new Apds99xxChip(Variant.APDS9930),
            new Apds99xxChip(Variant.APDS9950),
            new Apds99xxChip(Variant.APDS9960),
            new Tsl4531Chip(),
            new Tsl2591Chip(),
            new Bh1750Chip(),
            Veml7700Chip.VEML7700,
            Veml7700Chip.VEML6030);

    private Chips() {}

    public static List<Chip> all() {
        return ALL;
    }

    public static Optional<Chip> named(String name) {
        return ALL.stream().filter(chip -> chip.name().equals(name)).findFirst();
    }
}
