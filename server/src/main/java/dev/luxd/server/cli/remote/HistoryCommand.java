package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.luxd.sensors.chip.Field;
import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.cli.output.SeriesPrinter;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.history.DailyTotals;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "history",
        description = "Prints what a server has recorded of a sensor: by step, or each day's totals.",
        footer = {
            "%nA time is an age (90min, 7d), a date (2026-06-21), ISO 8601 or Unix seconds.",
            "%nExamples:",
            "  luxd history /sensors/vd6283 --daily",
            "  luxd history /sensors/vd6283 --from 7d --step 10min --csv > week.csv"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
public final class HistoryCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "URI", description = ConnectionOptions.SENSOR_HELP)
    String uri = "";

    @Option(names = "--from", paramLabel = "TIME", description = "The start; default: 1h, or 7d with --daily.")
    String from = "";

    @Option(names = "--to", paramLabel = "TIME", description = "The end; default: now.")
    String to = "";

    @Option(
            names = "--step",
            paramLabel = "D",
            description = "Such as 10s, 5min or 1h; default: one that gives at most 1,000 rows.")
    String step = "";

    @Option(names = "--daily", description = "Lux-hours, DLI, minimum, maximum and coverage of each local day.")
    boolean daily;

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        SeriesPrinter printer = options.output.seriesPrinter();
        if (daily && !step.isEmpty()) {
            throw new ParameterException(spec.commandLine(), "Give either --daily or --step.");
        }
        List<String> typedQuery = options.connection.target(uri, List.of()).query();
        CoapUri history = options.connection.sensorResource(uri, "history").withQueryItems(typedQuery);
        boolean ofTotals = daily && options.output.fields().isEmpty();
        try (ClientSession session = options.connection.sessionFactory(history).open()) {
            ClientResponse response = ofTotals
                    ? totals(session, history)
                    : session.get(withQuery(history, String.join(",", options.output.fields())));
            if (response.is(Refusal.Reason.NOT_FOUND)) {
                throw new IOException(
                        response + "; check the sensor's id, and that the server's configuration has 'history: {}'");
            }
            ObjectNode series = ResponseFields.of(response.requireSuccess().format(), response.body())
                    .fields();
            printer.print(ofTotals ? namedLikeToday(series) : series, daily);
        }
        return 0;
    }

    /** A sensor without a light source has no DLI, and the server refuses to be asked for it. */
    private ClientResponse totals(ClientSession session, CoapUri history) throws IOException, InterruptedException {
        ClientResponse withDli = session.get(withQuery(history, "lux_hours,dli,illuminance"));
        if (!withDli.is(Refusal.Reason.BAD_REQUEST)) {
            return withDli;
        }
        ClientResponse withoutDli = session.get(withQuery(history, "lux_hours,illuminance"));
        if (withoutDli.isSuccess()) {
            spec.commandLine().getErr().println("warning: there is no DLI (" + withDli + ")");
        }
        return withoutDli;
    }

    private CoapUri withQuery(CoapUri history, String fields) {
        return history.withQueryItems(Stream.of(
                        "from=" + (daily && from.isEmpty() ? "7d" : from),
                        "to=" + to,
                        "step=" + (daily ? "1d" : step),
                        "fields=" + fields)
                .filter(item -> !item.endsWith("="))
                .toList());
    }

    /** Gives columns and units the names that they have in {@code /today}, which has no mean. */
    private static ObjectNode namedLikeToday(ObjectNode series) {
        ObjectNode renamed = series.objectNode();
        series.forEachEntry((name, value) -> renamed.set(
                DailyTotals.shortName(name), value instanceof ObjectNode units ? namedLikeToday(units) : value));
        return renamed.without(Field.ILLUMINANCE.name());
    }
}
