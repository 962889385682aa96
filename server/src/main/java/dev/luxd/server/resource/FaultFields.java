package dev.luxd.server.resource;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.sampling.FaultCounts;
import java.util.Locale;
import java.util.function.ToLongFunction;

/** A sensor's fault counts, as fields of {@code /sensors/ID} and as metrics. */
public enum FaultFields {
    RETRIES("Bus transfers that were repeated.", FaultCounts::retries),
    REOPENINGS("Faults after which the sensor was set up again.", FaultCounts::reopenings),
    FAILURES("Times that the sensor has failed.", FaultCounts::failures);

    private final String help;

    @SuppressWarnings("ImmutableEnumChecker") // A method reference has no state.
    private final ToLongFunction<FaultCounts> count;

    FaultFields(String help, ToLongFunction<FaultCounts> count) {
        this.help = help;
        this.count = count;
    }

    static Values of(FaultCounts counts) {
        Values values = Values.NONE;
        for (FaultFields each : values()) {
            values = values.with(each.field(), (double) each.count.applyAsLong(counts));
        }
        return values;
    }

    public Field field() {
        return new Field(name().toLowerCase(Locale.ROOT), Unit.COUNT);
    }

    public String help() {
        return help;
    }
}
