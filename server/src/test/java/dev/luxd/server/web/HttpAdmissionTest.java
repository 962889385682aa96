package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.net.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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

    private final RateLimit writes = new RateLimit(2, Duration.ofDays(1), Timebase.SYSTEM);

    private HttpAdmission gate(String yaml) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), WebServiceTest.WITH_WEB + yaml);
        OptionalInt same = OptionalInt.empty();
        return new HttpAdmission(
                ConfigFile.read(file, new CommandLineOverrides(same, same, same, Optional.of(folder))), writes);
    }

    @Test
    void answersTheSourcesThatPlainCoapDoes() throws IOException {
        gate("").admit(NEIGHBOUR);
        gate("coap: {sources: [203.0.113.0/24]}").admit(STRANGER);
        assertThatThrownBy(() -> gate("").admit(STRANGER)).hasMessageContaining("only local networks");
    }

    @Test
    void anotherMachineWritesOnlyWhereAnybodyMay() throws IOException {
        gate("coap: {write: anybody}").checkWriter(NEIGHBOUR);
        assertThatThrownBy(() -> gate("").checkWriter(NEIGHBOUR)).hasMessageContaining("localhost");
    }

    @Test
    void writesShareTheirLimitWithCoap() throws IOException {
        HttpAdmission gate = gate("");
        writes.take(NEIGHBOUR);
        gate.chargeWrite(NEIGHBOUR);
        assertThatThrownBy(() -> gate.chargeWrite(NEIGHBOUR)).hasMessageContaining("writes a minute");
    }

    @Test
    void requestsAreLimited() throws IOException {
        HttpAdmission gate = gate("limits: {requests-per-second: 1}");
        assertThatThrownBy(() -> IntStream.range(0, 100).forEach(i -> gate.admit(NEIGHBOUR)))
                .hasMessageContaining("requests a second");
    }
}
