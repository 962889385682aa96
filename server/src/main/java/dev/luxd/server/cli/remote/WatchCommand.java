package dev.luxd.server.cli.remote;

import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.cli.output.ResponsePrinter;
import dev.luxd.server.coap.client.ClientObservation;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "watch",
        description = {
            "Prints each new value of a resource, through restarts of the server and failures of the sensor.",
            "Conditions are about its first field, in that field's unit."
        },
        footer = {
            "%nExamples:",
            "  luxd watch /sensors/vd6283/als --st 10 --pmax 1min",
            "  luxd watch /sensors/vd6283/als --csv --fields time,illuminance > light.csv"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
public final class WatchCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "URI", description = ConnectionOptions.URI_HELP)
    String uri = "";

    @Option(
            names = "--count",
            paramLabel = "N",
            converter = OptionConverters.Count.class,
            description = "End after this many values.")
    int count;

    @Option(names = "--wait", description = "Keep trying if the server is not there yet, as at boot.")
    boolean waitsForServer;

    @Mixin
    ConditionOptions conditions = new ConditionOptions();

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException {
        ResponsePrinter printer = options.output.responsePrinter();
        CoapUri target = options.connection.target(uri, conditions.query());
        // On Ctrl-C, allow a second to deregister, so that the server stops sending notifications.
        Thread watchThread = Thread.currentThread();
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!ended.isDone()) {
                watchThread.interrupt();
                ended.completeOnTimeout(false, 1, TimeUnit.SECONDS).join();
            }
        }));
        try {
            ClientObservation.run(
                    target,
                    options.connection.sessionFactory(target),
                    new PrintingListener(printer, new RepeatFilter(target.query())));
        } catch (InterruptedException stopped) {
            watchThread.interrupt();
        } finally {
            ended.complete(true);
        }
        return 0;
    }

    private final class PrintingListener implements ClientObservation.Listener {
        private final ResponsePrinter printer;
        private final RepeatFilter repeats;
        private long printed;
        private boolean saidWaiting;

        PrintingListener(ResponsePrinter printer, RepeatFilter repeats) {
            this.printer = printer;
            this.repeats = repeats;
        }

        @Override
        public boolean onResponse(ClientResponse response) {
            ResponseFields values = ResponseFields.of(response.format(), response.body());
            if (!repeats.isNews(values, System.nanoTime())) {
                return true;
            }
            printed++;
            return printer.printNotification(values) && printed != count;
        }

        @Override
        public void onInterruption(String reason) {
            warn(reason);
            repeats.reset();
            printer.printGap(reason);
        }

        @Override
        public void onUnreached(IOException cause) throws IOException {
            if (!waitsForServer) {
                throw cause;
            } else if (!saidWaiting) {
                saidWaiting = true;
                warn(Messages.why(cause));
            }
        }

        private void warn(String reason) {
            spec.commandLine().getErr().println("warning: " + reason + "; trying again");
        }
    }
}
