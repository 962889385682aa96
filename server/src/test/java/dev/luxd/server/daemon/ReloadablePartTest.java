package dev.luxd.server.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadablePartTest {
    @TempDir
    Path folder;

    private Configuration named(String name) throws IOException {
        String yaml = "name: " + name + "\nsensors: {s: {chip: tsl4531, bus: simulated}}\n";
        return ConfigFile.read(Files.writeString(folder.resolve("luxd.yaml"), yaml), CommandLineOverrides.NONE);
    }

    @Test
    void saysWhenGoingBackFailsTooAndCanBeStartedAgain() throws IOException {
        List<String> running = new ArrayList<>();
        AtomicBoolean failing = new AtomicBoolean();
        try (ReloadablePart part = new ReloadablePart((config, onStop) -> {
            running.add(config.name());
            onStop.accept(() -> running.remove(config.name()));
            if (failing.get()) {
                throw new IllegalStateException("no " + config.name());
            }
        })) {
            part.start(named("first"));
            failing.set(true);
            assertThatThrownBy(() -> part.start(named("second")))
                    .isInstanceOf(ReloadablePart.Stopped.class)
                    .hasMessage("no second; going back failed too: no first");
            assertThat(running).isEmpty();
            failing.set(false);
            part.start(named("first"));
            assertThat(running).containsExactly("first");
        }
    }

    /** An unchecked exception would end the signal's thread, and with it the server. */
    @Test
    void anUnexpectedFailureOfAReloadLeavesThePartAsItWas() throws IOException {
        List<String> running = new ArrayList<>();
        try (ReloadablePart part = new ReloadablePart((config, onStop) -> {
            running.add(config.name());
            onStop.accept(() -> running.remove(config.name()));
            if (config.name().equals("second")) {
                throw new IllegalStateException("unexpected");
            }
        })) {
            part.start(named("first"));
            assertThatThrownBy(() -> part.start(named("second")))
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("unexpected");
            assertThat(running).containsExactly("first");
        }
    }
}
