package dev.luxd.server.config;

import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.net.Subnet;
import dev.luxd.server.text.Messages;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Reads a configuration. Any mistake is a {@link ConfigException}. */
public final class ConfigFile {
    static final int COAP_PORT = 5683;
    static final int DTLS_PORT = 5684;
    static final int WEB_PORT = 8683;
    static final int MESSAGE_SIZE = 1152;
    static final int MAX_PORT = 65_535;
    private static final List<String> KEYS = List.of(
            "name",
            "state-dir",
            "coap",
            "dtls",
            "web",
            "directory",
            "history",
            "timezone",
            "push",
            "limits",
            "mqtt",
            "sensors",
            "simulation");

    private ConfigFile() {}

    public static Configuration read(Path file, CommandLineOverrides overrides) {
        return read(YamlReader.read(file), overrides);
    }

    static Configuration read(ConfigNode root, CommandLineOverrides overrides) {
        root.allowing(KEYS);
        List<String> warnings = new ArrayList<>();
        Optional<Configuration.Dtls> dtls =
                root.unlessOff("dtls").map(node -> DtlsSection.read(node, overrides, warnings));
        if (dtls.isEmpty() && overrides.dtlsPort().isPresent()) {
            throw root.error("--dtls-port needs a 'dtls' section that names its clients");
        }
        Configuration.Coap coap = coap(root.section("coap"), overrides, dtls);
        boolean widened = coap.port().isPresent() && !coap.sources().isEmpty();
        if (widened && root.section("coap").get("echo").isEmpty()) {
            warnings.add("coap.sources lets forged addresses from those networks use luxd as an amplifier;"
                    + " add 'echo: on' to prevent that, or 'echo: off' to accept it");
        }
        Optional<Configuration.Web> web = web(root, overrides, warnings);
        if (coap.write() == WriteRule.ANYBODY
                && web.flatMap(Configuration.Web::password).isPresent()) {
            warnings.add(root.section("coap").required("write").where()
                    + ": with 'write: anybody', nobody needs the web password");
        }
        SensorsSection sensors = new SensorsSection(root);
        String name = root.get("name").map(ConfigFile::name).orElseGet(HostDefaults::name);
        return new Configuration(
                name,
                overrides
                        .stateDir()
                        .or(() -> root.get("state-dir").map(ConfigNode::path))
                        .orElseGet(HostDefaults::stateFolder),
                coap,
                dtls,
                web,
                root.unlessOff("directory").map(ConfigFile::directory),
                HistorySection.read(root),
                root.unlessOff("push").isPresent() ? Optional.of(PushSection.read(root, warnings)) : Optional.empty(),
                limits(root.section("limits")),
                root.unlessOff("mqtt").isPresent()
                        ? Optional.of(MqttSection.read(root.required("mqtt"), name, warnings))
                        : Optional.empty(),
                sensors.sensors(),
                sensors.simulation(),
                warnings);
    }

    private static String name(ConfigNode node) {
        if (!node.string().matches("[A-Za-z0-9][A-Za-z0-9._-]{0,62}")) {
            throw node.error(
                    "the name goes into SenML names: use up to 63 of A-Z a-z 0-9 . _ -, a letter or digit first");
        }
        return node.string();
    }

    private static Configuration.Coap coap(
            ConfigNode node, CommandLineOverrides overrides, Optional<Configuration.Dtls> dtls) {
        node.allowing("bind", "port", "write", "sources", "message-size", "multicast", "tcp", "echo");
        OptionalInt configured = node.section("port").isOff()
                ? OptionalInt.empty()
                : OptionalInt.of(node.integer("port", 0, MAX_PORT, COAP_PORT));
        OptionalInt port = overrides.port().isPresent() ? overrides.port() : configured;
        if (port.isEmpty() && dtls.isEmpty()) {
            throw node.required("port").error("with plain CoAP off there must be a 'dtls' section");
        }
        int dtlsPort = dtls.map(Configuration.Dtls::port).orElse(0);
        if (dtlsPort != 0 && port.equals(OptionalInt.of(dtlsPort))) {
            throw node.error("plain CoAP and DTLS cannot share port " + port.getAsInt());
        }
        if (port.isEmpty() && node.flag("tcp", false)) {
            throw node.required("tcp").error("TCP is plain CoAP on the same port, so it needs 'port' not to be off");
        }
        return new Configuration.Coap(
                bind(node),
                port,
                node.get("write").map(rule -> rule.choice(WriteRule.class)).orElse(WriteRule.LOOPBACK),
                node.get("sources").stream()
                        .flatMap(list -> list.items().stream())
                        .flatMap(ConfigFile::sources)
                        .toList(),
                node.integer("message-size", dtls.isPresent() ? 128 : 64, MESSAGE_SIZE, MESSAGE_SIZE),
                node.flag("multicast", true),
                node.flag("tcp", false),
                node.flag("echo", false));
    }

    private static Stream<Subnet> sources(ConfigNode item) {
        if (item.says("local")) {
            return Stream.empty();
        }
        return item.says("anybody") ? Subnet.EVERYTHING.stream() : Stream.of(item.as(Subnet::parse));
    }

    private static Bind bind(ConfigNode section) {
        Optional<ConfigNode> node = section.get("bind");
        if (node.isEmpty()) {
            return new Bind.Loopback();
        }
        List<ConfigNode> items = node.get().items();
        if (items.isEmpty()) {
            throw node.get().error("bind needs addresses, or 'all'");
        } else if (items.size() == 1 && items.get(0).says("localhost")) {
            return new Bind.Loopback();
        }
        List<InetAddress> addresses = items.stream()
                .map(item -> item.says("all") ? Subnet.address("::") : item.as(Subnet::address))
                .distinct()
                .toList();
        if (addresses.size() == 1 && items.get(0).says("all")) {
            return new Bind.All();
        } else if (addresses.stream()
                .anyMatch(address -> address.isAnyLocalAddress() || address.isMulticastAddress())) {
            throw node.get().error("list this machine's own addresses, or write 'bind: all' for every one");
        }
        return new Bind.Listed(addresses);
    }

    private static Optional<Configuration.Web> web(
            ConfigNode root, CommandLineOverrides overrides, List<String> warnings) {
        return root.unlessOff("web")
                .map(ConfigNode::emptyIfOn)
                .map(node -> WebSection.read(node, bind(node), overrides, warnings))
                .or(() -> overrides.webPort().stream()
                        .mapToObj(Configuration.Web::onLoopback)
                        .findFirst());
    }

    private static Configuration.Directory directory(ConfigNode node) {
        Duration lifetime = Duration.ofMinutes(5);
        if (node.kind() == ConfigNode.Kind.SCALAR) {
            return new Configuration.Directory(directoryUri(node), lifetime, Optional.empty(), Optional.empty());
        }
        node.allowing("uri", "lifetime", "sector", "base");
        return new Configuration.Directory(
                directoryUri(node.required("uri")),
                node.get("lifetime").map(time -> time.duration(2, 7 * 86_400)).orElse(lifetime),
                node.get("sector").map(ConfigFile::name),
                node.get("base").map(base -> uri(base, "coap", "coaps")));
    }

    /** Checked more strictly than {@code base}, which is only passed on to the directory. */
    private static URI directoryUri(ConfigNode node) {
        URI uri = uri(node, "coap");
        if (uri.getPort() == 0 || hasPartThatCoapLacks(uri)) {
            throw notCoapUri(node);
        }
        return uri;
    }

    private static URI uri(ConfigNode node, String... schemes) {
        try {
            URI uri = new URI(node.string().strip());
            boolean hasServer = uri.getHost() != null && uri.getPort() <= MAX_PORT;
            if (!hasServer || !Arrays.asList(schemes).contains(uri.getScheme())) {
                throw notCoapUri(node);
            }
            return uri;
        } catch (URISyntaxException e) {
            throw notCoapUri(node);
        }
    }

    private static ConfigException notCoapUri(ConfigNode node) {
        return node.error(
                node.name() + " takes a URI such as coap://192.168.1.10, not " + Messages.quote(node.string()));
    }

    private static boolean hasPartThatCoapLacks(URI uri) {
        return uri.getUserInfo() != null
                || uri.getFragment() != null
                || uri.getRawPath().startsWith("//");
    }

    private static Limits limits(ConfigNode node) {
        node.allowing("requests-per-second", "writes-per-minute", "body-size", "observers", "observers-per-peer");
        Limits usual = Limits.DEFAULT;
        return new Limits(
                node.integer("requests-per-second", 1, 1_000_000, usual.requestsPerSecond()),
                node.integer("writes-per-minute", 1, 1_000_000, usual.writesPerMinute()),
                node.integer("body-size", 64, 16_384, usual.bodySize()),
                node.integer("observers", 0, 1_000_000, usual.observers()),
                node.integer("observers-per-peer", 0, 1_000_000, usual.observersPerPeer()));
    }
}
