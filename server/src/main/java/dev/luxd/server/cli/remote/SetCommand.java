package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.cli.output.ResponsePrinter;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.settings.SensorSettings;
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
    private static final String AUTO = SensorSettings.AUTO.name();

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
            boolean mayEndRanging =
                    !namesAuto(target, text) && readAuto(session, target).booleanValue();
            // Prefer SenML, which carries units. A server without it is asked again for any format.
            ClientResponse response = session.put(target, text, ContentFormat.SENML_JSON.number());
            if (response.is(Refusal.Reason.NOT_ACCEPTABLE)) {
                response = session.put(target, text, ClientSession.NO_FORMAT);
            }
            printer.print(target, response.requireSuccess());
            if (mayEndRanging) {
                warnIfRangingIsOff(session, target);
            }
        }
        return 0;
    }

    /** Whoever sets {@code auto} itself needs no warning of it. */
    private static boolean namesAuto(CoapUri target, String text) {
        return target.path().lastIndexOf(AUTO) == 2
                || text.toLowerCase(Locale.ROOT).contains(AUTO);
    }

    /** The value of {@code auto}; missing unless the target belongs to a sensor that has automatic ranging. */
    private static JsonNode readAuto(ClientSession session, CoapUri target) throws IOException, InterruptedException {
        if (target.path().size() < 3 || !target.path().get(0).equals("sensors")) {
            return MissingNode.getInstance();
        }
        ClientResponse response = session.get(autoUri(target));
        return ResponseFields.of(response.format(), response.body()).fields().path(AUTO);
    }

    private static CoapUri autoUri(CoapUri target) {
        return target.withPathAndQuery(List.of("sensors", target.path().get(1), AUTO), List.of());
    }

    private void warnIfRangingIsOff(ClientSession session, CoapUri target) throws InterruptedException {
        try {
            if (!readAuto(session, target).asBoolean(true)) {
                spec.commandLine()
                        .getErr()
                        .println("warning: automatic ranging is now off, also after a restart, so the sensor may"
                                + " saturate; to turn it on: luxd set " + autoUri(target) + " on");
            }
        } catch (IOException unknown) {
            // The change itself has succeeded.
        }
    }
}
