package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.net.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rules for other machines, which a test on loopback cannot be. Nothing is sent. */
class HttpAdmissionTest {
    private static final InetAddress NEIGHBOUR = Addresses.literal("192.168.7.7");
    private static final InetAddress STRANGER = Addresses.literal("203.0.113.9");

    @TempDir
    Path folder;

    private HttpAdmission admission(String yaml) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), WebServiceTest.WITH_WEB + yaml);
        OptionalInt same = OptionalInt.empty();
        return new HttpAdmission(
                ConfigFile.read(file, new CommandLineOverrides(same, same, same, Optional.of(folder))));
    }

    @Test
    void answersTheSourcesThatPlainCoapDoes() throws IOException {
        admission("").admit(NEIGHBOUR);
        admission("coap: {sources: [203.0.113.0/24]}").admit(STRANGER);
        assertThatThrownBy(() -> admission("").admit(STRANGER)).hasMessageContaining("only local networks");
    }

    @Test
    void requestsAreLimited() throws IOException {
        HttpAdmission admission = admission("limits: {requests-per-second: 1}");
        assertThatThrownBy(() -> IntStream.range(0, 100).forEach(i -> admission.admit(NEIGHBOUR)))
                .hasMessageContaining("requests a second");
    }
}
