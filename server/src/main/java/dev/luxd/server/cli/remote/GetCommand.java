package dev.luxd.server.cli.remote;

import dev.luxd.server.cli.output.ResponsePrinter;
import dev.luxd.server.coap.client.CoapUri;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "get",
        description = "Reads a resource of a CoAP server.",
        footer = {
            "%nExamples:",
            "  luxd get /sensors/vd6283/als",
            "  luxd get pi.local/sensors/vd6283/flicker --json --psk-file panel.key"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
public final class GetCommand implements Callable<Integer> {
    @Parameters(paramLabel = "URI", description = ConnectionOptions.URI_HELP)
    String uri = "";

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        ResponsePrinter printer = options.output.responsePrinter();
        CoapUri target = options.connection.target(uri, List.of());
        printer.print(target, options.connection.get(target));
        return 0;
    }
}
