package dev.luxd.server.cli.remote;

import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponsePrinter;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "measure",
        description = "Measures flicker now, which takes a few seconds and needs the right to write.",
        footer = {
            "%nExamples:",
            "  luxd measure /sensors/vd6283",
            "  luxd measure pi.local/sensors/vd6283 --json --psk-file admin.key"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
public final class MeasureCommand implements Callable<Integer> {
    /** The server answers or refuses within this time. */
    private static final Duration LONGEST_MEASUREMENT = Duration.ofSeconds(30);

    @Parameters(paramLabel = "URI", description = ConnectionOptions.SENSOR_HELP)
    String uri = "";

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        ResponsePrinter printer = options.output.responsePrinter();
        CoapUri flicker = options.connection.sensorResource(uri, "flicker");
        CoapUri sensor = flicker.withPathAndQuery(flicker.path().subList(0, 2), List.of());
        // A quick read comes first, so that a wrong address, key or sensor does not cost the wait for a measurement.
        options.connection.get(sensor);
        try (ClientSession session =
                options.connection.sessionFactory(flicker, LONGEST_MEASUREMENT).open()) {
            ClientResponse response = session.post(flicker, "", ClientSession.NO_FORMAT);
            if (response.is(Refusal.Reason.NOT_FOUND)) {
                throw new IOException(
                        "this sensor does not measure flicker: its chip cannot, or it has 'flicker: off'");
            } else if (response.is(Refusal.Reason.METHOD_NOT_ALLOWED)) {
                throw new IOException("this server is too old to measure on request; 'luxd get' reads its last result");
            }
            printer.print(flicker, response.requireSuccess());
        }
        return 0;
    }
}
