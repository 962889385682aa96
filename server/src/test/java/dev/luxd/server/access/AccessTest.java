package dev.luxd.server.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.Refusal;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.net.Subnet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
    @ParameterizedTest
    @CsvSource({
        "192.0.2.0/24, 192.0.2.255, true", "192.0.2.0/24, 192.0.3.0, false",
        "192.0.2.130/25, 192.0.2.128, true", "192.0.2.130/25, 192.0.2.127, false",
        "192.0.2.7, 192.0.2.7, true", "192.0.2.7, 192.0.2.6, false",
        "0.0.0.0/0, 203.0.113.1, true", "0.0.0.0/0, 2001:db8::1, false",
        "2001:db8::/33, 2001:db8:7fff::1, true", "[2001:db8::]/33, 2001:db8:8000::1, false"
    })
    void aSubnetEndsAtItsPrefix(String subnet, String address, boolean inside) {
        assertThat(Subnet.parse(subnet).contains(Addresses.literal(address))).isEqualTo(inside);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "localhost",
                "192.0.2",
                "192.0.2.256",
                "192.0.2.01",
                "192.0.2.0/33",
                "192.0.2.0/",
                "::/129",
                "::g"
            })
    void whatIsNoSubnetIsRefusedByName(String text) {
        assertThatThrownBy(() -> Subnet.parse(text)).isInstanceOf(Refusal.class).hasMessageContaining("'" + text + "'");
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.9, true",
        "::1, true",
        "10.255.0.1, true",
        "172.31.0.1, true",
        "192.168.0.1, true",
        "169.254.1.1, true",
        "fe80::2, true",
        "fd12::1, true",
        "198.51.100.9, true",
        "172.32.0.1, false",
        "100.64.0.1, false",
        "203.0.113.1, false",
        "2001:db8::2, false"
    })
    void onlyLocalAndListedSourcesAreAllowed(String address, boolean allowed) {
        assertThat(new AllowedSources(List.of(Subnet.parse("198.51.100.0/24"))).allows(Addresses.literal(address)))
                .isEqualTo(allowed);
    }

    @Test
    void aNetworkIsAllowedOnlyWhileTheMachineIsOnIt() {
        AllowedSources sources = new AllowedSources(List.of());
        sources.setOnLink(List.of(Subnet.parse("2001:db8::1/64")));
        assertThat(sources.allows(Addresses.literal("2001:db8::2"))).isTrue();
        sources.setOnLink(List.of());
        assertThat(sources.allows(Addresses.literal("2001:db8::2"))).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"NOBODY, 127.0.0.1", "NOBODY, 192.168.0.2", "LOOPBACK, 192.168.0.2", "LOOPBACK, fe80::1"})
    void aWriteRuleRefusesWith401(WriteRule rule, String address) {
        assertThatThrownBy(() -> rule.check(Addresses.literal(address)))
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.reason().code()).isEqualTo(401));
    }

    @Test
    void aClientDoesNotPrintItsKey() {
        assertThat(new DtlsClient("panel", Role.READ, new DtlsClient.SharedKey("c0ffee")).toString())
                .contains("panel")
                .doesNotContain("c0ffee");
    }
}
