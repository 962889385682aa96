package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Field;

/** What a field is called in a time-series database, whether it is scraped or pushed. */
public final class MetricNames {
    private MetricNames() {}

    /** The field's name and its unit: {@code illuminance_lux}. */
    public static String of(Field field) {
        return field.name()
                + switch (field.unit()) {
                    case LUX -> "_lux";
                    case KELVIN -> "_kelvin";
                    case HERTZ -> "_hertz";
                    case SECOND -> "_seconds";
                    case AMPERE -> "_amperes";
                    case RATIO -> "_ratio";
                    case COUNT, FACTOR, NONE, PHOTON_FLUX, PHOTON_SUM, LUX_HOUR -> "";
                };
    }
}
