package dev.luxd.server.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/** The defaults that come from the machine. */
public final class HostDefaults {
    private HostDefaults() {}

    /** Reads the host name from the kernel. Java's own method asks DNS, which can take seconds. */
    static String name() {
        try {
            String name = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
            String usable = name.replaceAll("[^A-Za-z0-9._-]", "-").replaceFirst("^[._-]+", "");
            return usable.isEmpty() ? "luxd" : usable.substring(0, Math.min(63, usable.length()));
        } catch (IOException notLinux) {
            return "luxd";
        }
    }

    /** By the XDG Base Directory Specification, which ignores a relative path. */
    public static Path stateFolder() {
        String xdg = Objects.requireNonNullElse(System.getenv("XDG_STATE_HOME"), "");
        String home = Stream.of(System.getenv("HOME"), System.getProperty("user.home"))
                .filter(folder -> folder != null && folder.startsWith("/"))
                .findFirst()
                .orElse("/");
        return xdg.startsWith("/") ? Path.of(xdg, "luxd") : Path.of(home, ".local", "state", "luxd");
    }
}
