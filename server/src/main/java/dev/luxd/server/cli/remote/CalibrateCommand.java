package dev.luxd.server.cli.remote;

import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.coap.client.ClientObservation;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "calibrate",
        description =
                "Compares a running sensor with a reference meter in steady light, and prints the configuration to paste.",
        footer = {"%nExample:", "  luxd calibrate /sensors/vd6283 --lux 512"},
        abbreviateSynopsis = true,
        sortOptions = false)
public final class CalibrateCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "URI", description = "The sensor, such as coap://pi.local/sensors/vd6283.")
    String uri = "";

    @Option(
            names = "--lux",
            required = true,
            paramLabel = "LX",
            converter = OptionConverters.Lux.class,
            description = "What the meter reads.")
    double referenceLux;

    @Option(
            names = "--factor",
            paramLabel = "X",
            converter = OptionConverters.Factor.class,
            description = "The lux-factor that the server now applies; default: 1.")
    double currentFactor = 1;

    @Option(
            names = "--frames",
            paramLabel = "N",
            converter = OptionConverters.Count.class,
            description = "How many frames to average; default: ${DEFAULT-VALUE}.")
    int frames = 5;

    @Mixin
    ConnectionOptions connection = new ConnectionOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CoapUri sensorUri = connection.target(uri, List.of());
        if (!String.join("/", sensorUri.path()).matches("sensors/[^/]+(/|/als)?")) {
            throw new ParameterException(
                    spec.commandLine(), "Name one sensor, such as " + sensorUri.origin() + "/sensors/vd6283.");
        } else if (frames < 2) {
            throw new ParameterException(
                    spec.commandLine(), "It takes 2 frames or more to see that the light is steady.");
        }
        String sensor = sensorUri.path().get(1);
        CoapUri lightUri = sensorUri.withPathAndQuery(List.of("sensors", sensor, "als"), List.of());
        FrameCollector collector = new FrameCollector();
        ClientObservation.run(lightUri, connection.sessionFactory(lightUri), collector);
        String factor = collector.estimator.factorFor(referenceLux);
        spec.commandLine()
                .getErr()
                .println(
                        "The %ssensor reads %s lx over %d frames. Put this under '%s' in the configuration, and restart the server:"
                                .formatted(
                                        collector.simulated ? "simulated " : "",
                                        collector.estimator.meanLux(),
                                        frames,
                                        Messages.printable(sensor)));
        // YAML flow style can be pasted into both a block mapping and a mapping in braces.
        spec.commandLine().getOut().println("    calibration: {lux-factor: " + factor + "}");
        return 0;
    }

    private final class FrameCollector implements ClientObservation.Listener {
        private final LuxFactorEstimator estimator = new LuxFactorEstimator(currentFactor);
        private Optional<Instant> lastFrameTime = Optional.empty();
        private boolean simulated;

        @Override
        public boolean onResponse(ClientResponse response) throws IOException {
            ResponseFields frame = ResponseFields.of(response.format(), response.body());
            // At a long interval the server resends the same frame as a keep-alive. Count each frame once.
            if (lastFrameTime.isEmpty() || !lastFrameTime.equals(frame.time())) {
                estimator.add(frame.fields());
            }
            lastFrameTime = frame.time();
            simulated = frame.fields().path("simulated").asBoolean();
            return estimator.frameCount() < frames;
        }

        @Override
        public void onInterruption(String reason) throws IOException {
            throw new IOException(reason);
        }
    }
}
