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
    double meter;

    @Option(
            names = "--factor",
            paramLabel = "X",
            converter = OptionConverters.Factor.class,
            description = "The lux-factor that the server now applies; default: 1.")
    double inForce = 1;

    @Option(
            names = "--frames",
            paramLabel = "N",
            converter = OptionConverters.Count.class,
            description = "How many frames to average; default: ${DEFAULT-VALUE}.")
    int frames = 5;

    @Mixin
    ConnectionOptions remote = new ConnectionOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CoapUri given = remote.target(uri, List.of());
        if (!String.join("/", given.path()).matches("sensors/[^/]+(/|/als)?")) {
            throw new ParameterException(
                    spec.commandLine(), "Name one sensor, such as " + given.origin() + "/sensors/vd6283.");
        } else if (frames < 2) {
            throw new ParameterException(
                    spec.commandLine(), "It takes 2 frames or more to see that the light is steady.");
        }
        String sensor = given.path().get(1);
        CoapUri light = given.at(List.of("sensors", sensor, "als"), List.of());
        Frames taken = new Frames();
        ClientObservation.run(light, remote.dialer(light), taken);
        String factor = taken.factor.toMatch(meter);
        spec.commandLine()
                .getErr()
                .println(
                        "The %ssensor reads %s lx over %d frames. Put this under '%s' in the configuration, and restart the server:"
                                .formatted(
                                        taken.simulated ? "simulated " : "",
                                        taken.factor.mean(),
                                        frames,
                                        Messages.printable(sensor)));
        // On one line, so that it also fits into a sensor that is written in braces.
        spec.commandLine().getOut().println("    calibration: {lux-factor: " + factor + "}");
        return 0;
    }

    private final class Frames implements ClientObservation.Listener {
        private final LuxFactorEstimator factor = new LuxFactorEstimator(inForce);
        private Optional<Instant> last = Optional.empty();
        private boolean simulated;

        @Override
        public boolean value(ClientResponse answer) throws IOException {
            ResponseFields frame = ResponseFields.of(answer.format(), answer.body());
            // At a long interval, the server repeats a frame to show that it is alive.
            if (last.isEmpty() || !last.equals(frame.time())) {
                factor.add(frame.fields());
            }
            last = frame.time();
            simulated = frame.fields().path("simulated").asBoolean();
            return factor.frames() < frames;
        }

        @Override
        public void interrupted(String why) throws IOException {
            throw new IOException(why);
        }
    }
}
