package dev.luxd.server.coap.dtls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.eclipse.californium.elements.util.DatagramReader;
import org.eclipse.californium.scandium.dtls.ClientHello;
import org.eclipse.californium.scandium.dtls.Record;
import org.junit.jupiter.api.Test;

class ServerNameFilterTest {
    @Test
    void anyServerNameIsPassedOverAndTheBytesStayAsSent() {
        for (String name : List.of("lab.example", "::1", "fe80::1%eth0", "under_score", "a.".repeat(20_000) + "a")) {
            byte[] message = hello(name);
            ClientHello hello = (ClientHello) ServerNameFilter.withoutServerName(record(message))
                    .orElseThrow()
                    .getFragment();
            assertThat(hello.getServerNameExtension()).isNull();
            assertThat(hello.hasExtendedMasterSecretExtension()).isTrue();
            assertThat(hello.toByteArray()).isEqualTo(hello(name));
        }
    }

    @Test
    void aHelloThatIsCutShortOrRunsOnIsDropped() {
        byte[] message = hello("lab");
        for (int length = 1; length < 2 * message.length; length++) {
            assertThat(ServerNameFilter.withoutServerName(record(Arrays.copyOf(message, length)))
                            .isPresent())
                    .isEqualTo(length == message.length);
        }
    }

    /** With one suite, and the extensions server_name and extended_master_secret. */
    private static byte[] hello(String name) {
        int n = name.length();
        String body = "fefd" + "00".repeat(32) + "00" + "00" + "0002c0a8" + "0100"
                + "%04x0000%04x%04x00%04x".formatted(n + 13, n + 5, n + 3, n)
                + HexFormat.of().formatHex(name.getBytes(UTF_8)) + "00170000";
        return HexFormat.of().parseHex("01%1$06x0000000000%1$06x".formatted(body.length() / 2) + body);
    }

    private static Record record(byte[] message) {
        String header = "16fefd" + "00".repeat(8) + "%04x".formatted(message.length);
        byte[] datagram = HexFormat.of().parseHex(header + HexFormat.of().formatHex(message));
        return Record.fromReader(new DatagramReader(datagram), null, 0).get(0);
    }
}
