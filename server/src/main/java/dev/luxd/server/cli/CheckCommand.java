package dev.luxd.server.cli;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "check", description = "Validates a configuration, and touches no device, port or state.")
final class CheckCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The configuration.")
    Path file = Path.of("");

    @Override
    public void run() {
        Configuration config = ConfigFile.read(file, CommandLineOverrides.NONE);
        config.warnings().forEach(warning -> spec.commandLine().getErr().println("warning: " + warning));
        spec.commandLine().getOut().println("valid: " + StartupBanner.sensors(config));
    }
}
