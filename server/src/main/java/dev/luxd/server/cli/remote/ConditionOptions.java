package dev.luxd.server.cli.remote;

import dev.luxd.sensors.chip.Value;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The conditional query parameters of an observation ({@code c.gt} and so on). The server validates them. */
final class ConditionOptions {
    @Option(names = "--gt", paramLabel = "X", description = "Report when the value rises above X, or comes back.")
    @Nullable
    String above;

    @Option(names = "--lt", paramLabel = "X", description = "Report when it falls below X, or comes back.")
    @Nullable
    String below;

    @Option(
            names = {"--st", "--step"},
            paramLabel = "X",
            description = "Report when it has moved by X.")
    @Nullable
    String step;

    @Option(
            names = "--band",
            description = "Report while it is from --gt up to --lt; if --gt is the greater, while it is outside.")
    boolean band;

    @Option(names = "--edge", paramLabel = "0|1", description = "Report when a switch turns off (0) or on (1).")
    @Nullable
    String edge;

    @Option(
            names = "--pmin",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "The least time between reports.")
    @Nullable
    Duration pmin;

    @Option(
            names = "--pmax",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "The most time between reports.")
    @Nullable
    Duration pmax;

    @Option(
            names = "--epmin",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "The least time between looks at the conditions.")
    @Nullable
    Duration epmin;

    @Option(
            names = "--epmax",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "The most time between such looks.")
    @Nullable
    Duration epmax;

    @Option(names = "--con", description = "Have every report confirmed, and repeated if it is lost.")
    boolean confirmable;

    List<String> query() {
        return Stream.of(
                        item("gt", above),
                        item("lt", below),
                        item("st", step),
                        item("edge", edge),
                        seconds("pmin", pmin),
                        seconds("pmax", pmax),
                        seconds("epmin", epmin),
                        seconds("epmax", epmax),
                        band ? "c.band" : "",
                        confirmable ? "c.con=1" : "")
                .filter(item -> !item.isEmpty())
                .toList();
    }

    private static String seconds(String name, @Nullable Duration time) {
        return item(name, time == null ? null : new Value.Quantity(time.toMillis() / 1000.0));
    }

    private static String item(String name, @Nullable Object value) {
        return value == null ? "" : "c." + name + "=" + value;
    }
}
