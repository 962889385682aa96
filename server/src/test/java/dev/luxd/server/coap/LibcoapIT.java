package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged server as libcoap's clients see it, and what it logs of them. */
class LibcoapIT {
    private static final String SENSOR = "/sensors/vd6283";

    @TempDir
    static Path folder;

    private static Program server;

    @BeforeAll
    static void start() throws Exception {
        Program.need("coap-client-openssl");
        Keys.make(folder);
        server = Jar.serve(folder, Keys.DTLS + """
                sensors:
                  vd6283: {chip: vd6283, bus: simulated, interval: 50ms, flicker: {every: 1s, spi: simulated}}
                simulation: {illuminance: 500, frequency: 120, modulation: 0.3}
                """);
    }

    @AfterAll
    static void noSecretWasLogged() throws Exception {
        try (Program ended = server) {
            if (ended != null) {
                assertThat(ended.output()).doesNotContain(Keys.ADMIN, Keys.PANEL, "internal error");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"openssl, coap", "gnutls, coap", "openssl, coaps", "gnutls, coaps"})
    void discoversReadsObservesAndWrites(String library, String scheme) throws Exception {
        Libcoap client = Libcoap.of(library).key("admin", Keys.ADMIN);
        String base = Jar.uri(server, scheme, "127.0.0.1");
        String sensor = base + SENSOR;
        assertThat(run(client.get(base + "/.well-known/core")))
                .contains(
                        "<" + SENSOR + "/als>", "<" + SENSOR + "/flicker>", "<" + SENSOR + "/gain/clear>", "</status>");

        assertThat(run(client.put(sensor + "/exposure", "48ms"))).isEqualTo("0.048");
        for (String channel : List.of("red", "visible", "blue", "green", "ir", "clear")) {
            assertThat(run(client.put(sensor + "/gain/" + channel, "5x"))).isEqualTo("5");
        }
        JsonNode frame = new ObjectMapper().readTree(run(client.with("-A", "50").get(sensor + "/als")));
        assertThat(frame.path("illuminance").asDouble()).isCloseTo(500, withinPercentage(5));
        assertThat(frame.path("exposure").asDouble()).isEqualTo(0.048);
        assertThat(frame.path("gain_ir").asDouble()).isEqualTo(5);

        try (Program light = start(client.observe(sensor + "/als"));
                Program flicker = start(client.observe(sensor + "/flicker"))) {
            Libcoap.awaitReadings(light, 3);
            Libcoap.awaitReadings(flicker, 2);
            assertThat(Libcoap.readings(light)).allMatch(reading -> reading.contains("\"illuminance\":"));
            assertThat(Libcoap.readings(flicker)).allMatch(reading -> reading.contains("\"detected\":true"));
        }
        assertThat(Double.parseDouble(run(client.text(sensor + "/flicker")))).isCloseTo(120, within(1.0));
        assertThat(run(client.put(sensor + "/exposure", "16ms"))).isEqualTo("0.016");
        assertThat(run(client.put(sensor + "/gain", "1"))).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"openssl", "gnutls"})
    void sharedKeysAndCertificatesCarryTheirRoles(String library) throws Exception {
        checkRoles(
                Libcoap.of(library).key("admin", Keys.ADMIN),
                Libcoap.of(library).key("panel", Keys.PANEL));
        checkRoles(Keys.certified(library, "pinned-writer"), Keys.certified(library, "pinned-reader"));
        checkRoles(Keys.certified(library, "issued-writer"), Keys.certified(library, "issued-reader"));
    }

    @Test
    void rawPublicKeysCarryTheirRoles() throws Exception {
        checkRoles(Keys.raw("raw-writer"), Keys.raw("raw-reader"));
    }

    /** The log takes ten failed handshakes a minute; this class causes no more. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            expired        | the certificate of 'issued-writer' is valid only from
            pinned-expired | the certificate of 'pinned-expired' is valid only from
            foreign        | the certificate of 'issued-writer' is not valid: .*trust anchors
            for-servers    | the certificate of 'issued-writer' is not valid: its key usage
            wrong-name     | no client has the certificate of 'somebody'
            pinned-twin    | no client has the certificate of 'pinned-writer'
            """)
    void aBadCertificateIsRefusedAndTheReasonLogged(String name, String reason) throws Exception {
        assertThat(run(Keys.certified("openssl", name).text(interval()))).contains("bad certificate");
        server.awaitOutput("handshake with 127.0.0.1 failed: " + reason);
    }

    @Test
    void anUnknownRawKeyIsRefused() throws Exception {
        assertThat(run(Keys.raw("raw-stranger").text(interval()))).contains("Certificate is bad");
        server.awaitOutput("failed: no client has this public key");
    }

    @Test
    void aKeyThatIsGivenAsTheIdentityStaysOutOfTheLog() throws Exception {
        try (Program swapped =
                start(Libcoap.of("openssl").key(Keys.ADMIN, "admin").text(interval()))) {
            server.awaitOutput("failed: the client gave a key as its identity");
            assertThat(swapped.output()).isEmpty();
        }
    }

    @Test
    void theRightKeyWorksAfterAWrongOneFromTheSamePort() throws Exception {
        try (Relay relay = new Relay(Jar.dtls(server))) {
            String uri = relay.uri("coaps") + SENSOR + "/interval";
            try (Program wrong =
                    start(Libcoap.of("gnutls").key("admin", Keys.PANEL).text(uri))) {
                server.awaitOutput("handshake with 127.0.0.1 failed: 'admin' has the wrong key");
                assertThat(wrong.output()).isEmpty();
            }
            assertThat(run(Libcoap.of("gnutls").key("admin", Keys.ADMIN).text(uri)))
                    .isEqualTo("0.05");
        }
    }

    private static void checkRoles(Libcoap writer, Libcoap reader) throws Exception {
        assertThat(run(writer.put(interval(), "60ms"))).isEqualTo("0.06");
        assertThat(run(reader.put(interval(), "70ms"))).startsWith("4.03").contains("has the role read");
        assertThat(run(reader.text(interval()))).isEqualTo("0.06");
        assertThat(run(writer.put(interval(), "50ms"))).isEqualTo("0.05");
    }

    private static String interval() throws IOException {
        return Jar.uri(server, "coaps", "127.0.0.1") + SENSOR + "/interval";
    }

    private static String run(List<String> command) throws Exception {
        return Libcoap.run(folder, command);
    }

    private static Program start(List<String> command) throws IOException {
        return new Program(folder, Map.of(), command);
    }
}
