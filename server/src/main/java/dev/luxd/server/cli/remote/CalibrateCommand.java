package dev.luxd.server.cli.remote;

import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.coap.client.ClientObservation;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.settings.LuxCalibration;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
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
        description = "Compares a running sensor with a reference meter in steady light, and works out its lux factor.",
        footer = {"%nExample:", "  luxd calibrate /sensors/vd6283 --lux 512 --apply"},
        abbreviateSynopsis = true,
        sortOptions = false)
public final class CalibrateCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "URI", description = ConnectionOptions.SENSOR_HELP)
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
            description = "The factor now in force, for an older server that cannot tell; default: 1.")
    double assumedFactor = 1;

    @Option(
            names = "--apply",
            description = "Set the factor on the server. Without this, the configuration to paste is printed.")
    boolean apply;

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
        CoapUri lightUri = connection.sensorResource(uri, "als");
        CoapUri calibrationUri = connection.sensorResource(uri, "calibration");
        if (frames < 2) {
            throw new ParameterException(
                    spec.commandLine(), "It takes 2 frames or more to see that the light is steady.");
        }
        String sensor = lightUri.path().get(1);
        FrameCollector collector = new FrameCollector(new LuxFactorEstimator(currentFactor(calibrationUri)));
        ClientObservation.run(lightUri, connection.sessionFactory(lightUri), collector);
        String factor = collector.estimator.factorFor(referenceLux);
        PrintWriter err = spec.commandLine().getErr();
        err.printf(
                "The %ssensor reads %s over %d frames.%n",
                collector.simulated ? "simulated " : "", collector.estimator.meanReading(), frames);
        if (apply) {
            try (ClientSession session =
                    connection.sessionFactory(calibrationUri).open()) {
                session.put(calibrationUri, factor, ClientSession.NO_FORMAT).requireSuccess();
            }
            spec.commandLine().getOut().println("lux_factor is now " + factor + ", and is stored");
        } else {
            err.printf(
                    "Run this again with --apply, or put this under '%s' in the configuration and restart the server:%n",
                    Messages.printable(sensor));
            // YAML flow style can be pasted into both a block mapping and a mapping in braces.
            spec.commandLine().getOut().println("    calibration: {lux-factor: " + factor + "}");
        }
        return 0;
    }

    private double currentFactor(CoapUri calibrationUri) throws IOException, InterruptedException {
        try (ClientSession session = connection.sessionFactory(calibrationUri).open()) {
            ClientResponse response = session.get(calibrationUri);
            if (response.is(Refusal.Reason.NOT_FOUND) && !apply) {
                return assumedFactor;
            }
            response.requireSuccess();
            return ResponseFields.of(response.format(), response.body())
                    .fields()
                    .path(LuxCalibration.FACTOR.name())
                    .asDouble(assumedFactor);
        }
    }

    private final class FrameCollector implements ClientObservation.Listener {
        private final LuxFactorEstimator estimator;
        private Optional<Instant> lastFrameTime = Optional.empty();
        private boolean simulated;

        FrameCollector(LuxFactorEstimator estimator) {
            this.estimator = estimator;
        }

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
