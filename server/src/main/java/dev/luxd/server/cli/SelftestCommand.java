package dev.luxd.server.cli;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Version;
import dev.luxd.server.backend.SensorBackends;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.selftest.Finding;
import dev.luxd.server.selftest.SelfTest;
import dev.luxd.server.simulation.SimulatedScene;
import dev.luxd.server.state.StateFile;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "selftest",
        description = {
            "Checks each configured sensor, and prints a report to attach to a bug report.",
            "Stop the server first, and keep the light steady at a few hundred lux. It takes up to a minute for each sensor."
        })
final class SelftestCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--config", required = true, paramLabel = "FILE", description = "The configuration.")
    Path file = Path.of("");

    private final Set<Finding.Verdict> verdicts = EnumSet.noneOf(Finding.Verdict.class);

    @Override
    public Integer call() throws IOException {
        Configuration config = ConfigFile.read(file, CommandLineOverrides.NONE);
        if (StateFile.isInUse(config.stateDir())) {
            throw new IOException("a server is using " + config.stateDir()
                    + ", and the test would spoil its readings; stop it first");
        }
        PrintWriter out = spec.commandLine().getOut();
        out.printf(
                "luxd %s, Java %s, %s %s on %s%n",
                Version.NUMBER,
                Runtime.version(),
                System.getProperty("os.name"),
                System.getProperty("os.version"),
                System.getProperty("os.arch"));
        Configuration.Simulation light = config.simulation().orElse(Configuration.Simulation.DEFAULT);
        SimulatedScene scene = new SimulatedScene(light.values(), light.recording());
        for (SensorConfig sensor : config.sensors()) {
            out.printf("%n%s%n", StartupBanner.sensor(sensor));
            new SelfTest(sensor.settings(), Timebase.SYSTEM, this::print)
                    .run(SensorBackends.of(sensor, scene, Timebase.SYSTEM));
        }
        boolean problems = verdicts.contains(Finding.Verdict.PROBLEM);
        out.printf(
                "%n%s%s Absolute lux is not checked: see 'luxd calibrate'.%n",
                problems ? "There are problems." : "No problem was found.",
                verdicts.contains(Finding.Verdict.UNKNOWN) ? " Some checks could not be made." : "");
        return problems ? Main.FAILED : 0;
    }

    private void print(Finding finding) {
        verdicts.add(finding.verdict());
        String verdict = finding.verdict() == Finding.Verdict.PROBLEM
                ? "PROBLEM"
                : finding.verdict().name().toLowerCase(Locale.ROOT);
        spec.commandLine()
                .getOut()
                .printf("  %-10s %-8s %s%n", finding.check(), verdict, Messages.printable(finding.detail()));
    }
}
