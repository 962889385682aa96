package dev.luxd.server.cli;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.LoadedConfiguration;
import dev.luxd.server.state.StateFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "check",
        description =
                "Validates a configuration and its stored settings. It opens no device or port, and writes nothing.")
final class CheckCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The configuration.")
    Path file = Path.of("");

    @Option(
            names = "--user",
            paramLabel = "NAME",
            description = "As root: the user who must be able to read its files; default in /etc/luxd: luxd.")
    @Nullable
    String user;

    @Override
    public Integer call() throws IOException {
        PrintWriter err = spec.commandLine().getErr();
        LoadedConfiguration loaded = LoadedConfiguration.read(file, CommandLineOverrides.NONE);
        Configuration config = loaded.configuration();
        config.warnings().forEach(warning -> err.println("warning: " + warning));
        Optional<String> problem = ServiceUser.checkReadable(ServiceUser.choose(user, file), loaded.files(), err);
        if (problem.isPresent()) {
            err.println("luxd: " + problem.get());
            return Main.USAGE;
        }
        checkState(config, err);
        spec.commandLine().getOut().println("valid: " + StartupBanner.sensors(config));
        return 0;
    }

    /** The service's state folder is closed to other users, who can still check a configuration. */
    private void checkState(Configuration config, PrintWriter err) throws IOException {
        Path folder = ServiceUser.stateFolder(file, config);
        if (!StateFile.isReadable(folder)) {
            return;
        }
        try (StateFile state = StateFile.open(folder)) {
            config.sensors().forEach(state::restore);
            state.damage().ifPresent(damage -> err.println("warning: " + damage + "; luxd will set it aside"));
        }
    }
}
