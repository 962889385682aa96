package dev.luxd.server.config;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;

/** What the command line says in place of the file. */
public record CommandLineOverrides(
        OptionalInt port, OptionalInt dtlsPort, OptionalInt webPort, Optional<Path> stateDir) {
    public static final CommandLineOverrides NONE =
            new CommandLineOverrides(OptionalInt.empty(), OptionalInt.empty(), OptionalInt.empty(), Optional.empty());
}
