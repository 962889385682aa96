package dev.luxd.server.cli;

import dev.luxd.sensors.linux.LinuxBuses;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.DemoConfiguration;
import dev.luxd.server.config.LoadedConfiguration;
import dev.luxd.server.daemon.ConfigurationReloader;
import dev.luxd.server.daemon.Daemon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "serve", description = "Runs the server until it is stopped.", sortOptions = false)
final class ServeCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--simulate", description = "Serve a simulated sensor on loopback, with DTLS and the web page.")
    boolean simulate;

    @Option(names = "--config", paramLabel = "FILE", description = "Serve the sensors of this configuration.")
    @Nullable
    Path file;

    @Parameters(paramLabel = "FILE", arity = "0..1", description = "The same as --config FILE.")
    @Nullable
    Path positionalFile;

    @Option(names = "--port", paramLabel = "N", description = "The port of plain CoAP; 0 for any free one.")
    @Nullable
    Integer port;

    @Option(names = "--dtls-port", paramLabel = "N", description = "The port of DTLS.")
    @Nullable
    Integer dtlsPort;

    @Option(names = "--web-port", paramLabel = "N", description = "The port of the web page and the metrics.")
    @Nullable
    Integer webPort;

    @Option(names = "--state-dir", paramLabel = "FOLDER", description = "Where settings changed by PUT are kept.")
    @Nullable
    Path stateDir;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (Stream.of(simulate, file != null, positionalFile != null)
                        .filter(given -> given)
                        .count()
                != 1) {
            throw new ParameterException(spec.commandLine(), "Give either --simulate or --config FILE.");
        }
        CommandLineOverrides overrides =
                new CommandLineOverrides(port(port), port(dtlsPort), port(webPort), Optional.ofNullable(stateDir));
        // A start takes seconds on a small board. A signal in that time waits for it, and does not end the server.
        CompletableFuture<Optional<ConfigurationReloader>> reloader = new CompletableFuture<>();
        HangupSignal.handle(() -> reloader.join()
                .ifPresentOrElse(
                        ConfigurationReloader::reload,
                        () -> LoggerFactory.getLogger("luxd").info("with --simulate there is nothing to reload")));
        Optional<Path> source = Optional.ofNullable(file == null ? positionalFile : file);
        Optional<LoadedConfiguration> loaded = source.map(path -> LoadedConfiguration.read(path, overrides));
        Configuration config =
                loaded.isPresent() ? loaded.get().configuration() : DemoConfiguration.configuration(overrides);
        config.warnings().forEach(warning -> spec.commandLine().getErr().println("warning: " + warning));

        // A server that has lost a thread must not look alive: its service manager restarts it.
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            LoggerFactory.getLogger("luxd").error("the thread {} has died", thread.getName(), failure);
            new Thread(() -> System.exit(Main.FAILED)).start();
        });
        CompletableFuture<Optional<Daemon>> started = new CompletableFuture<>();
        // Registered first, so that a signal during the start also powers the chips down.
        LinuxBuses.beforeShutdown(() -> started.join().ifPresent(Daemon::close));
        try {
            Daemon daemon = Daemon.start(config, source);
            reloader.complete(loaded.map(first -> new ConfigurationReloader(daemon, first, overrides)));
            started.complete(Optional.of(daemon));
            spec.commandLine().getOut().println(StartupBanner.of(config, daemon.uris(), simulate));
        } finally {
            started.complete(Optional.empty());
        }
        Thread.currentThread().join();
        return 0;
    }

    private OptionalInt port(@Nullable Integer given) {
        if (given != null && (given < 0 || given > 0xFFFF)) {
            throw new ParameterException(spec.commandLine(), "A port is from 0 to 65535, not " + given + ".");
        }
        return given == null ? OptionalInt.empty() : OptionalInt.of(given);
    }
}
