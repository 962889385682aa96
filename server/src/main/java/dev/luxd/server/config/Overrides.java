package dev.luxd.server.config;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;

/** What the command line says in place of the file. */
public record Overrides(OptionalInt port, OptionalInt dtlsPort, OptionalInt webPort, Optional<Path> stateDir) {
    public static final Overrides NONE =
            new Overrides(OptionalInt.empty(), OptionalInt.empty(), OptionalInt.empty(), Optional.empty());
}
