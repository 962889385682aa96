package dev.luxd.server.config;

import dev.luxd.server.keys.KeyFileReader;
import dev.luxd.server.net.Addresses;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code push} section. No message quotes the URL, since it may hold a password. */
final class PushSection {
    private static final String EXAMPLE = "http://db:8428/write or http://db:8086/write?db=luxd";

    private PushSection() {}

    static PushConfig read(ConfigNode root, List<String> warnings) {
        ConfigNode section = root.required("push");
        boolean onlyUrl = section.text().contains("://");
        ConfigNode keys = onlyUrl
                ? section.empty()
                : section.allowing("url", "token-file", "username", "password-file", "ca-file");
        URL url = url(onlyUrl ? section : section.required("url"));
        if (root.unlessOff("history").isEmpty()) {
            throw section.error("push sends what the history has recorded; add the line 'history: {}'");
        }
        Optional<String> username = keys.get("username").map(PushSection::username);
        Optional<String> secret = secret(keys);
        boolean encrypted = url.getProtocol().equals("https");
        if (!encrypted && keys.get("ca-file").isPresent()) {
            throw keys.required("ca-file").error("ca-file needs a url that begins with https://");
        }
        boolean inTheClear = !encrypted && !Addresses.isLoopbackHost(url.getHost());
        if (inTheClear && secret.isPresent()) {
            warnings.add(section.where() + ": over http://, push's token or password travels in the clear");
        }
        return new PushConfig(
                url,
                username,
                secret,
                keys.get("ca-file")
                        .map(file -> file.load(KeyFileReader::certificates))
                        .orElse(List.of()));
    }

    private static String username(ConfigNode node) {
        if (node.string().contains(":")) {
            throw node.error("a username cannot have a colon; the password goes into password-file");
        }
        return node.string().strip();
    }

    private static Optional<String> secret(ConfigNode keys) {
        Optional<ConfigNode> token = keys.get("token-file");
        if (keys.get("username").isPresent() || keys.get("password-file").isPresent()) {
            if (token.isPresent()) {
                throw token.get().error("give either token-file, or username and password-file");
            }
            keys.required("username");
            return Optional.of(keys.required("password-file").load(KeyFileReader::secretLine));
        }
        return token.map(file -> {
            String text = file.load(KeyFileReader::secretLine);
            if (!text.matches("\\p{Graph}+")) {
                throw file.error(file.path() + " must hold the token alone, in ASCII and without spaces");
            }
            return text;
        });
    }

    private static URL url(ConfigNode node) {
        try {
            // URL and not URI, which finds no host in a container's name with an underscore.
            URL url = new URL(new URI(node.string().strip()).toASCIIString());
            boolean isHttp = List.of("http", "https").contains(url.getProtocol()) && url.getRef() == null;
            boolean hasUsablePort = url.getPort() != 0 && url.getPort() <= ConfigFile.MAX_PORT;
            boolean hasServer = hasUsablePort && !url.getHost().isEmpty();
            if (!isHttp || !hasServer) {
                throw new MalformedURLException();
            }
            if (url.getUserInfo() != null || !parameter(url, "p").isEmpty()) {
                throw node.error("keep the password out of the url: use username and password-file");
            }
            if (url.getPath().length() <= 1) {
                throw node.error("the url needs the path to write to, as in " + EXAMPLE);
            }
            return inMilliseconds(url, node);
        } catch (URISyntaxException | MalformedURLException e) {
            throw node.error("push takes a url such as " + EXAMPLE + ", with %20 for a space");
        }
    }

    /** With any other precision, or none, InfluxDB would accept the readings and file them under a wrong year. */
    private static URL inMilliseconds(URL url, ConfigNode node) throws MalformedURLException {
        List<String> precision = parameter(url, "precision");
        if (precision.isEmpty()) {
            return new URL(url + (url.getQuery() == null ? "?" : "&") + "precision=ms");
        }
        if (!List.of("ms", "millisecond").containsAll(precision)) {
            throw node.error("luxd sends times in milliseconds: write precision=ms, or leave it out");
        }
        return url;
    }

    private static List<String> parameter(URL url, String name) {
        return Stream.of(Objects.requireNonNullElse(url.getQuery(), "").split("&"))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> pair.substring(name.length() + 1))
                .toList();
    }
}
