package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Namespaces;
import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged server on a network of its own, asked by libcoap from another host. */
class NetworkIT {
    private static final int FIRST_PORT = 20_000;
    private static final String INTERVAL = "/sensors/s/interval";
    private static final List<String> GROUPS = List.of("224.0.1.187", "[ff02::fd%eth0]", "[ff05::fd]");

    @TempDir
    static Path folder;

    private static Namespaces network;
    private static Namespaces.Host host;
    private static Namespaces.Host peer;
    private static Libcoap plain;
    private static Libcoap secure;
    /** With {@code bind: all}, and otherwise the defaults. */
    private static Program server;
    /** On two addresses, open to one more network and to plain writes, with low limits. */
    private static Program limited;

    @BeforeAll
    static void start() throws Exception {
        plain = Libcoap.plain();
        secure = Libcoap.of("openssl").key("admin", Keys.ADMIN);
        network = new Namespaces(folder);
        host = network.server();
        peer = network.client();
        host.sh("""
                ip link set eth0 mtu 1280
                ip address add 192.0.2.11/24 dev eth0
                ip address add 2001:db8::11/64 dev eth0 nodad
                """);
        peer.sh("""
                ip link set eth0 mtu 1280
                for n in 21 22 23 24; do ip address add 192.0.2.$n/24 dev eth0; done
                for other in 198.51.100.2 203.0.113.2 10.1.2.3; do ip address add $other dev eth0; done
                ip address add 2001:db8:f::2/128 dev eth0 nodad preferred_lft 0
                """);
        server = host.start(Jar.command(folder, "all", TestServer.ONE_SENSOR + Jar.ONE_KEY + "coap: {bind: all}"));
        limited = host.start(Jar.command(folder, "limited", TestServer.ONE_SENSOR + """
                coap: {bind: [192.0.2.1, "fe80::1%eth0"], sources: [198.51.100.0/24], write: anybody, multicast: off,
                       tcp: on, echo: off}
                limits: {requests-per-second: 2, writes-per-minute: 1}
                """));
        server.awaitOutput("settings are kept");
        limited.awaitOutput("settings are kept");
    }

    @AfterAll
    static void stop() throws Exception {
        try (Namespaces made = network) {
            if (made != null) {
                assertThat(server.output() + limited.output()).doesNotContain("WARN", "ERROR");
            }
        }
    }

    /** libcoap connects its socket, so it takes an answer only from the address that it asked. */
    @ParameterizedTest
    @ValueSource(strings = {"192.0.2.1", "192.0.2.11", "[2001:db8::1]", "[2001:db8::11]", "[fe80::1%eth0]"})
    void answersFromTheAddressThatWasAsked(String address) throws Exception {
        checkAnswers(address);
    }

    @Test
    void followsAddressesAsTheyComeAndGo() throws Exception {
        // The IPv6 one cannot be bound until duplicate address detection has passed it.
        host.sh("ip address add 192.0.2.12/24 dev eth0; ip address add 2001:db8::12/64 dev eth0");
        server.awaitOutput("listening on coaps://192.0.2.12");
        server.awaitOutput("listening on coaps://\\[2001:db8::12]");
        checkAnswers("192.0.2.12");
        checkAnswers("[2001:db8::12]");
        int others = observers();
        Libcoap.awaitReadings(peer.start(plain.observe(uri("coap", "192.0.2.12") + "/sensors/s/als")), 1);
        Libcoap.awaitReadings(peer.start(secure.observe(uri("coaps", "[2001:db8::12]") + "/sensors/s/als")), 1);

        host.sh("ip address del 192.0.2.12/24 dev eth0; ip address del 2001:db8::12/64 dev eth0");
        server.awaitOutput("no longer listening on coap://192.0.2.12");
        server.awaitOutput("no longer listening on coaps://\\[2001:db8::12]");
        await().atMost(Duration.ofSeconds(20)).until(() -> observers() <= others);
        checkAnswers("192.0.2.1");
    }

    @Test
    void bindsOnlyTheListedAddresses() throws Exception {
        assertThat(ask(plain.text(Jar.uri(limited, "coap", "[fe80::1%eth0]") + INTERVAL)))
                .isEqualTo("0.05");
        assertThat(host.sh("ss -Huln sport = " + limited.port("coap")).lines()).hasSize(2);
    }

    @Test
    void answersDiscoveryOnEachGroupAndIsOtherwiseSilent() throws Exception {
        // Answers come within the leisure of 2 s.
        Libcoap caller = plain.with("-N", "-v", "7");
        List<Program> unanswered = new ArrayList<>();
        for (String group : GROUPS) {
            for (String path : List.of("/.well-known/core?rt=nothing", "/nothing", "/status")) {
                unanswered.add(peer.start(caller.with("-B", "3").get(uri("coap", group) + path)));
            }
        }
        unanswered.add(peer.start(
                caller.with("-B", "3", "-a", "203.0.113.2").get(uri("coap", GROUPS.get(0)) + "/.well-known/core")));
        List<Program> answered = new ArrayList<>();
        for (String group : GROUPS) {
            answered.add(peer.start(caller.get(uri("coap", group) + "/.well-known/core?href=/status")));
        }
        for (Program client : answered) {
            client.awaitOutput("(?m)^</status>");
        }
        for (Program client : unanswered) {
            client.exitStatus();
            assertThat(sizes("sent", client.output())).isNotEmpty();
            assertThat(sizes("received", client.output())).as(client.output()).isEmpty();
        }
        for (Program client : answered) {
            assertThat(sizes("received", client.output())).hasSize(1);
            client.close();
        }
    }

    @Test
    void joinsNoGroupWhenBoundToLoopback() throws Exception {
        String[] groups = {"224.0.1.187", "ff02::fd", "ff05::fd"};
        assertThat(host.sh("ip maddress")).contains(groups);
        try (Program usual = peer.start(Jar.command(folder, "usual", TestServer.ONE_SENSOR));
                Program listed = peer.start(
                        Jar.command(folder, "listed", TestServer.ONE_SENSOR + "coap: {bind: [127.0.0.1, '::1']}"))) {
            usual.port("coap");
            listed.port("coap");
            assertThat(peer.sh("ip maddress")).doesNotContain(groups);
        }
        assertThat(host.sh("ip maddress show dev lo")).doesNotContain(groups);
    }

    @ParameterizedTest
    @CsvSource({"198.51.100.2, 192.0.2.1", "2001:db8:f::2, [2001:db8::1]"})
    void aForeignSourceGetsNoMoreThanItSentUnlessItUsesDtls(String source, String address) throws Exception {
        int before = observers();
        for (String path : List.of("/", "/.well-known/core", "/sensors/s/als?c.pmin=1&c.pmax=2&c.st=10")) {
            String trace = ask(plain.with("-a", source, "-v", "7", "-O", "6,").get(uri("coap", address) + path));
            assertThat(trace).contains("c:4.01");
            assertThat(sizes("received", trace))
                    .singleElement()
                    .matches(size -> size <= sizes("sent", trace).get(0));
        }
        assertThat(observers()).isLessThanOrEqualTo(before);
        assertThat(ask(secure.with("-a", source).text(uri("coaps", address) + INTERVAL)))
                .isEqualTo("0.05");
    }

    @Test
    void privateAndListedNetworksAreAnswered() throws Exception {
        String widened = Jar.uri(limited, "coap", "192.0.2.1") + INTERVAL;
        assertThat(ask(plain.with("-a", "10.1.2.3").text(uri("coap", "192.0.2.1") + INTERVAL)))
                .isEqualTo("0.05");
        assertThat(ask(plain.with("-a", "198.51.100.2").text(widened))).isEqualTo("0.05");
        assertThat(ask(plain.with("-a", "203.0.113.2").text(widened))).startsWith("4.01");
    }

    @Test
    void aPlainWriteIsTakenOnlyFromLoopback() throws Exception {
        assertThat(ask(plain.put(uri("coap", "192.0.2.1") + INTERVAL, "1s")))
                .startsWith("4.01")
                .contains("DTLS");
        checkAnswers("192.0.2.1");
        assertThat(host.run(plain.put(uri("coap", "127.0.0.1") + INTERVAL, "50ms")))
                .startsWith("0.05");
        assertThat(ask(secure.put(uri("coaps", "192.0.2.1") + INTERVAL, "50ms")))
                .isEqualTo("0.05");
    }

    @Test
    void tooManyRequestsGet429AndOthersAreUnharmed() throws Exception {
        String base = Jar.uri(limited, "coap", "192.0.2.1");
        String request =
                String.join(" ", plain.with("-a", "192.0.2.21", "-v", "7").text(base + INTERVAL));
        assertThat(peer.sh("for n in $(seq 30); do " + request + " & done; wait"))
                .containsPattern("c:4.29 .*Max-Age:1 .*over 2 requests a second");
        assertThat(ask(plain.with("-a", "192.0.2.22").text(base + INTERVAL))).isEqualTo("0.05");
    }

    @Test
    void aTransferOfMoreBlocksThanTheRateAllowsIsSlowedAndNotCutOff() throws Exception {
        String links = "/.well-known/core?href=/sensors/s/gain/*";
        String whole = ask(plain.get(uri("coap", "192.0.2.1") + links));
        assertThat(whole).as("more blocks than the burst of four").hasSizeGreaterThan(4 * 128);
        assertThat(ask(plain.with("-a", "192.0.2.24", "-b", "128").get(Jar.uri(limited, "coap", "192.0.2.1") + links))
                        .replace("\n", ""))
                .isEqualTo(whole.replace("\n", ""));
    }

    @Test
    void tooManyWritesGet429AndChangeNothing() throws Exception {
        String uri = Jar.uri(limited, "coap", "192.0.2.1") + "/sensors/s/exposure";
        Libcoap writer = plain.with("-a", "192.0.2.23");
        assertThat(ask(writer.put(uri, "16ms"))).isEqualTo("0.016");
        assertThat(ask(writer.put(uri, "32ms"))).startsWith("4.29").contains("writes a minute; wait");
        assertThat(ask(writer.text(uri))).isEqualTo("0.016");
    }

    @Test
    void worksWithoutFragmentsWhenEveryFifthDatagramIsLost() throws Exception {
        Program.need("nft");
        Libcoap gnutls = Libcoap.of("gnutls").key("admin", Keys.ADMIN);
        String v4 = "192.0.2.1";
        String v6 = "[2001:db8::1]";
        List<Program> lists = List.of(
                lossy(0, plain.get(uri("coap", v4) + "/.well-known/core")),
                lossy(1, plain.get(uri("coap", v6) + "/.well-known/core")),
                lossy(2, secure.get(uri("coaps", v6) + "/.well-known/core")),
                lossy(3, gnutls.get(uri("coaps", v4) + "/.well-known/core")));
        List<Program> writes = List.of(
                lossy(4, secure.put(uri("coaps", v4) + INTERVAL, "50ms")),
                lossy(5, gnutls.put(uri("coaps", v6) + INTERVAL, "50ms")));
        List<Program> observers = List.of(
                lossy(6, plain.observe(uri("coap", v6) + "/sensors/s/als?c.con=1")),
                lossy(7, secure.observe(uri("coaps", v4) + "/sensors/s/als")));

        String whole = ask(plain.get(uri("coap", v4) + "/.well-known/core"));
        assertThat(whole).hasSizeGreaterThan(1280);
        for (Program client : lists) {
            client.exitStatus();
            // libcoap warns, on standard output, when two retransmissions of a handshake cross.
            assertThat(client.output().replaceAll("\\w{3} [ \\d]\\d [\\d:.]+ WARN .*|\n", ""))
                    .isEqualTo(whole.replace("\n", ""));
        }
        for (Program client : writes) {
            client.awaitOutput("(?m)^0\\.05$");
        }
        for (Program client : observers) {
            Libcoap.awaitReadings(client, 5);
            client.close();
        }
        String rules = peer.sh("nft list ruleset") + host.sh("nft list ruleset");
        for (int number = 0; number < 8; number++) {
            assertThat(rules).containsPattern("port " + (FIRST_PORT + number) + " .* packets [1-9]");
        }
        assertThat(host.sh("nstat -asz IpFragCreates Ip6FragCreates"))
                .containsPattern("IpFragCreates +0 ")
                .containsPattern("Ip6FragCreates +0 ");
    }

    /** Each client has a port and so a count of its own, and starts at another place in the cycle of five. */
    private static Program lossy(int number, List<String> command) throws Exception {
        int port = FIRST_PORT + number;
        String rule = "udp %%s %d numgen inc mod 5 == %%d counter drop".formatted(port);
        peer.sh("nft 'table inet loss { chain in { type filter hook input priority 0; %s; }; }'"
                .formatted(rule.formatted("dport", (number + 2) % 5 % 3)));
        host.sh("nft 'table inet loss { chain in { type filter hook input priority 0; %s; }; }'"
                .formatted(rule.formatted("sport", (number + 1) % 5)));
        List<String> fromPort = new ArrayList<>(command);
        fromPort.addAll(
                1,
                List.of(
                        "-a",
                        command.get(command.size() - 1).contains("[") ? "2001:db8::2" : "192.0.2.24",
                        "-p",
                        Integer.toString(port)));
        return peer.start(fromPort);
    }

    private static void checkAnswers(String address) throws Exception {
        assertThat(ask(plain.text(uri("coap", address) + INTERVAL))).isEqualTo("0.05");
        assertThat(ask(secure.text(uri("coaps", address) + INTERVAL))).isEqualTo("0.05");
    }

    private static int observers() throws Exception {
        return new ObjectMapper()
                .readTree(host.run(plain.with("-A", "50").get(uri("coap", "127.0.0.1") + "/status")))
                .required("observers")
                .asInt();
    }

    /** Of the datagrams in libcoap's trace. */
    private static List<Integer> sizes(String direction, String trace) {
        return Pattern.compile(direction + " (\\d+) bytes")
                .matcher(trace)
                .results()
                .map(found -> Integer.valueOf(found.group(1)))
                .toList();
    }

    private static String uri(String scheme, String address) throws IOException {
        return Jar.uri(server, scheme, address);
    }

    private static String ask(List<String> command) throws Exception {
        return peer.run(command).strip();
    }
}
