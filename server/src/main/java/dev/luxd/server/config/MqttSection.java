package dev.luxd.server.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.keys.KeyFileReader;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.text.Messages;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code mqtt} section. */
final class MqttSection {
    private static final int PLAIN_PORT = 1883;
    private static final int TLS_PORT = 8883;
    private static final int MAX_TEXT_LENGTH = 200;
    private static final int MAX_PASSWORD_SIZE = 65_535;
    private static final String DISCOVERY_PREFIX = "homeassistant";

    /** Not {@link java.net.URI}, which refuses the underscores that containers have in their host names. */
    private static final Pattern BROKER_URI =
            Pattern.compile("(mqtts?)://(?:([\\w.-]{1,253})|\\[([0-9a-f:.]{2,45})])(?::(\\d{1,5}))?/?");

    private MqttSection() {}

    static MqttConfig read(ConfigNode section, String serverName, List<String> warnings) {
        boolean onlyUri =
                section.kind() == ConfigNode.Kind.SCALAR && section.text().contains("://");
        ConfigNode node = onlyUri ? section.empty() : section;
        node.get("password").ifPresent(password -> {
            throw password.error("put the password into a file of its own, and name that with 'password-file'");
        });
        node.allowing("uri", "ca-file", "username", "password-file", "topic", "every", "home-assistant", "write");
        MqttConfig.Broker broker = broker(onlyUri ? section : node.required("uri"), node);
        boolean inTheClear = !broker.tls() && !Addresses.isLoopbackHost(broker.host());
        if (inTheClear && broker.password().isPresent()) {
            warnings.add(node.where() + ": the MQTT password travels in the clear; mqtts:// would hide it");
        }
        String topic = node.get("topic").map(given -> topic(given, serverName)).orElse("luxd/" + serverName);
        Optional<String> prefix = discoveryPrefix(node, serverName);
        if (prefix.isPresent() && (prefix.get() + "/").startsWith(topic + "/")) {
            throw node.error("luxd's own topics would overwrite those of Home Assistant under "
                    + Messages.quote(prefix.get()) + "; choose a topic such as luxd/" + serverName);
        }
        return new MqttConfig(
                broker,
                topic,
                node.get("every").map(every -> every.duration(0, 3600)).orElse(Duration.ofSeconds(10)),
                prefix,
                node.flag("write", false));
    }

    /** No message quotes the URI, since it may hold a password. */
    private static MqttConfig.Broker broker(ConfigNode uri, ConfigNode section) {
        String text = uri.string().strip().toLowerCase(Locale.ROOT);
        if (text.contains("@")) {
            throw uri.error("the URI takes no user or password; give 'username' and 'password-file'");
        }
        Matcher parts = BROKER_URI.matcher(text);
        if (!parts.matches()) {
            throw uri.error(uri.name() + " takes mqtt://HOST or mqtts://HOST, with :PORT if that is not 1883 or 8883");
        }
        boolean tls = parts.group(1).equals("mqtts");
        int usualPort = tls ? TLS_PORT : PLAIN_PORT;
        int port = parts.group(4) == null ? usualPort : Integer.parseInt(parts.group(4));
        if (port < 1 || port > ConfigFile.MAX_PORT) {
            throw uri.error("a broker's port is from 1 to 65535, not " + port);
        }
        Optional<ConfigNode> authorities = section.get("ca-file");
        if (authorities.isPresent() && !tls) {
            throw authorities.get().error("ca-file needs a URI that begins with mqtts://");
        }
        Optional<ConfigNode> password = section.get("password-file");
        if (password.isPresent() && section.get("username").isEmpty()) {
            throw password.get().error("password-file needs a 'username'");
        }
        return new MqttConfig.Broker(
                parts.group(2) == null ? parts.group(3) : parts.group(2),
                port,
                tls,
                authorities.map(file -> file.load(KeyFileReader::certificates)).orElse(List.of()),
                section.get("username").map(MqttSection::line),
                password.map(MqttSection::password));
    }

    private static ByteBuffer password(ConfigNode file) {
        byte[] password = file.load(KeyFileReader::secretLine).getBytes(UTF_8);
        if (password.length > MAX_PASSWORD_SIZE) {
            throw file.error("MQTT takes a password of at most " + MAX_PASSWORD_SIZE + " bytes");
        }
        return ByteBuffer.wrap(password);
    }

    private static Optional<String> discoveryPrefix(ConfigNode section, String serverName) {
        Optional<ConfigNode> given = section.get("home-assistant");
        if (given.isEmpty() || given.get().string().strip().matches("(?i)on|true|yes|1")) {
            return Optional.of(DISCOVERY_PREFIX);
        }
        return given.filter(node -> !node.isOff() && !node.says("0")).map(node -> topic(node, serverName));
    }

    /** A level called {@code NAME} stands for the server's name, so that one file can serve many boards. */
    private static String topic(ConfigNode node, String serverName) {
        String topic = line(node).replaceFirst("/$", "");
        if (!topic.matches("(?!\\$)[^/+#]++(/[^/+#]++)*+")) {
            throw node.error(node.name() + " takes levels such as building/floor-2, with no +, #, leading $ or empty"
                    + " level, not " + Messages.quote(node.string()));
        }
        return topic.replaceAll("(?<![^/])NAME(?![^/])", serverName);
    }

    /** Text that MQTT allows in a string: no control characters, and none that Unicode has not assigned. */
    private static String line(ConfigNode node) {
        String text = node.string().strip();
        if (text.length() > MAX_TEXT_LENGTH || !text.matches("[^\\p{C}\\p{Zl}\\p{Zp}]+")) {
            throw node.error(node.name() + " takes one line of up to " + MAX_TEXT_LENGTH + " printable characters");
        }
        return text;
    }
}
