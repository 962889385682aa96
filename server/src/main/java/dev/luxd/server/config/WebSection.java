package dev.luxd.server.config;

import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.keys.KeyFileReader;
import dev.luxd.server.keys.PasswordHash;
import java.nio.file.Files;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The {@code web} section. */
final class WebSection {
    /** The type of a host name among a certificate's alternative names (RFC 5280, 4.2.1.6). */
    private static final Integer DNS_NAME = 2;

    private WebSection() {}

    /** @param bind the section's {@code bind}, which is read like that of {@code coap} */
    static Configuration.Web read(ConfigNode node, Bind bind, CommandLineOverrides overrides, List<String> warnings) {
        node.allowing("bind", "port", "hosts", "password-file", "certificate", "key");
        Optional<PasswordHash> password = node.get("password-file").map(WebSection::password);
        Optional<CertifiedKeyPair> key =
                node.get("certificate").or(() -> node.get("key")).map(either -> key(node, warnings));
        boolean inTheClear = key.isEmpty() && !bind.isLoopback();
        if (inTheClear && password.isPresent()) {
            warnings.add(node.required("password-file").where()
                    + ": the password travels in the clear; 'certificate' and 'key' under 'web' give HTTPS");
        }
        Stream<String> listed = node.get("hosts").stream()
                .flatMap(list -> list.items().stream())
                .map(ConfigNode::string);
        Stream<String> certified =
                key.stream().flatMap(pair -> hostNames(pair.chain().get(0)));
        return new Configuration.Web(
                bind,
                overrides.webPort().orElse(node.integer("port", 0, ConfigFile.MAX_PORT, ConfigFile.WEB_PORT)),
                Stream.concat(listed, certified).map(WebSection::bareName).toList(),
                password,
                key);
    }

    /** The name of a file that is not there is not repeated: it may be the password itself, written in the wrong place. */
    private static PasswordHash password(ConfigNode node) {
        if (Files.notExists(node.path())) {
            throw node.error("password-file names no file that exists; 'luxd passwd FILE' makes one, and a relative"
                    + " path starts in " + node.file().toAbsolutePath().getParent());
        }
        return node.load(PasswordHash::read);
    }

    private static CertifiedKeyPair key(ConfigNode web, List<String> warnings) {
        ConfigNode certificate = web.required("certificate");
        ConfigNode key = web.required("key");
        List<X509Certificate> chain = certificate.load(KeyFileReader::serverCertificates);
        // Only a warning, since a board's clock may be wrong.
        Instant end = chain.get(0).getNotAfter().toInstant();
        if (end.isBefore(Instant.now())) {
            warnings.add(certificate.where() + ": the certificate expired at " + end);
        }
        return key.load(file -> KeyFileReader.httpsKey(file, chain));
    }

    private static Stream<String> hostNames(X509Certificate certificate) {
        try {
            return Stream.ofNullable(certificate.getSubjectAlternativeNames())
                    .flatMap(names -> names.stream().filter(name -> DNS_NAME.equals(name.get(0))))
                    .map(name -> name.get(1).toString());
        } catch (CertificateParsingException e) {
            return Stream.empty();
        }
    }

    /** A name may have been pasted from a browser, with its scheme, port and path. */
    private static String bareName(String text) {
        return text.strip().toLowerCase(Locale.ROOT).replaceAll("^https?://|\\.?(:\\d+)?(/.*)?$", "");
    }
}
