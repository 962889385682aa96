package dev.luxd.server.cli.remote;

import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.cli.output.ResponsePrinter;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.format.ContentFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "set",
        description = "Changes settings, all or none, and prints the values that were applied.",
        footer = {
            "%nExamples:",
            "  luxd set /sensors/vd6283/exposure 100ms",
            "  luxd set /sensors/vd6283/settings interval=200ms gain=25"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
public final class SetCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(index = "0", paramLabel = "URI", description = ConnectionOptions.URI_HELP)
    String uri = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "VALUE", description = "One value, or NAME=VALUE pairs.")
    List<String> values = new ArrayList<>();

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        ResponsePrinter printer = options.output.responsePrinter();
        CoapUri target = options.connection.target(uri, List.of());
        String text = String.join(" ", values);
        try (ClientSession session = options.connection.sessionFactory(target).open()) {
            // Prefer SenML, which carries units. A server without it is asked again for any format.
            ClientResponse response = session.put(target, text, ContentFormat.SENML_JSON.number());
            if (response.is(Refusal.Reason.NOT_ACCEPTABLE)) {
                response = session.put(target, text, -1);
            }
            printer.print(target, response.requireSuccess());
            if (setsRange(target, text)) {
                warnIfRangingIsOff(session, target);
            }
        }
        return 0;
    }

    /** Setting a gain or the exposure turns ranging off, unless the request names {@code auto} too. */
    private static boolean setsRange(CoapUri target, String text) {
        String request = (String.join("/", target.path()) + " " + text).toLowerCase(Locale.ROOT);
        return request.matches("(?s)sensors/[^/]+/((exposure|gain) |settings .*\\b(exposure|gain)).*")
                && !text.toLowerCase(Locale.ROOT).contains("auto");
    }

    private void warnIfRangingIsOff(ClientSession session, CoapUri target) throws InterruptedException {
        CoapUri auto = target.withPathAndQuery(List.of("sensors", target.path().get(1), "auto"), List.of());
        try {
            ClientResponse response = session.get(auto);
            if (!ResponseFields.of(response.format(), response.body())
                    .fields()
                    .path("auto")
                    .asBoolean(true)) {
                spec.commandLine()
                        .getErr()
                        .println(
                                "warning: automatic ranging is now off, also after a restart, so the sensor may saturate; to turn it on: luxd set "
                                        + auto + " on");
            }
        } catch (IOException unknown) {
            // The change itself has succeeded.
        }
    }
}
