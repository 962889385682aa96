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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadablePartTest {
    @TempDir
    Path folder;

    private Configuration named(String name) throws IOException {
        String yaml = "name: " + name + "\nsensors: {s: {chip: tsl4531, bus: simulated}}\n";
        return ConfigFile.read(Files.writeString(folder.resolve("luxd.yaml"), yaml), CommandLineOverrides.NONE);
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
