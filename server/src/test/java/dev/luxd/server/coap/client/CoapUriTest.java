package dev.luxd.server.coap.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CoapUriTest {
    @ParameterizedTest
    @CsvSource({
        "/sensors/s/als, coap://localhost/sensors/s/als",
        "localhost/sensors, coap://localhost/sensors",
        "pi.local:5700/a, coap://pi.local:5700/a",
        ":5700/a, coap://localhost:5700/a",
        "' COAP://my_pi:5683/ ', coap://my_pi",
        "coaps://10.0.0.1:5684/a, coaps://10.0.0.1/a",
        "CoAP+TCP://pi:5683/a, coap+tcp://pi/a",
        "[::1]/a, coap://[::1]/a",
        "coap://[fe80::1%25br-lan]/a, coap://[fe80::1%br-lan]/a",
        "coap://[fe80::1%25]/a, coap://[fe80::1%25]/a"
    })
    void readsWhatPeopleType(String typed, String meant) {
        assertThat(CoapUri.parse(typed, false)).hasToString(meant);
    }

    @Test
    void decodesAfterSplitting() {
        CoapUri target = CoapUri.parse("h/a%2Fb/c d?x=1%262+3&y=5%", true);
        assertThat(target)
                .isEqualTo(new CoapUri(
                        CoapUri.Scheme.COAPS, "h", 5684, List.of("a/b", "c d"), List.of("x=1&2+3", "y=5%")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "http://h/a", "coaps+tcp://h", "h:0", "h:65536", "h:x/a", "fe80::1/a", "h/a#b", "u@h/a"})
    void refusesWhatIsNoCoapUri(String typed) {
        assertThatThrownBy(() -> CoapUri.parse(typed, false)).hasMessageMatching(".*(is not a URI|a port is from).*");
    }

    @Test
    void refusesWhatNoOptionHolds() {
        assertThatThrownBy(() -> CoapUri.parse("h/" + "é".repeat(128), false)).hasMessageContaining("255 bytes");
    }
}
