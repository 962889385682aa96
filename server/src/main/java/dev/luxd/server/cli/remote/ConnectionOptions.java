package dev.luxd.server.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.coap.client.ClientObservation;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.coap.client.DtlsCredentials;
import dev.luxd.server.keys.KeyFileReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The DTLS keys and the timeout with which a command connects to a server. */
final class ConnectionOptions {
    static final String URI_HELP =
            "Such as coap://pi.local/sensors/vd6283/als. The scheme and localhost may be left out.";
    static final String SENSOR_HELP = "The sensor, such as coap://pi.local/sensors/vd6283.";

    private static final String KEY_VARIABLE = "LUXD_PSK";

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--psk-file", paramLabel = "FILE", description = "DTLS with the pre-shared key in this file.")
    @Nullable
    Path pskFile;

    @Option(
            names = "--psk",
            paramLabel = "TEXT",
            description = "The key itself. Other users can see it there, but not in the variable " + KEY_VARIABLE + ".")
    @Nullable
    String psk;

    @Option(names = "--psk-hex", paramLabel = "HEX", description = "The key itself, in hex.")
    @Nullable
    String pskHex;

    @Option(
            names = "--identity",
            paramLabel = "NAME",
            description = "Whose pre-shared key it is; default: the key file's name, less .key.")
    @Nullable
    String identity;

    @Option(names = "--key", paramLabel = "FILE", description = "DTLS with this key pair, from 'luxd keygen --rpk'.")
    @Nullable
    Path key;

    @Option(names = "--server-key", paramLabel = "FILE", description = "The server's public key, for --key.")
    @Nullable
    Path serverKey;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "How long to wait for an answer; default: 10s.")
    Duration timeout = Duration.ofSeconds(10);

    /** Parses the URI and appends the query items. The default scheme is {@code coaps} if a key option is given. */
    CoapUri target(String uri, List<String> query) {
        boolean hasKey =
                Stream.of(pskFile, psk, pskHex, identity, key, serverKey).anyMatch(Objects::nonNull);
        try {
            CoapUri target = CoapUri.parse(uri, hasKey).withQueryItems(query);
            if (hasKey && !target.secure()) {
                throw usageError(
                        "A key is of no use with coap:// or coap+tcp://, which are not encrypted; use coaps://.");
            }
            return target;
        } catch (IllegalArgumentException e) {
            throw usageError(e.getMessage() + ".");
        }
    }

    /** A resource of the sensor that the URI names. The URI may also name that resource, or {@code als}; its query is dropped. */
    CoapUri sensorResource(String uri, String resource) {
        CoapUri sensor = target(uri, List.of());
        if (!String.join("/", sensor.path()).matches("sensors/[^/]+(/als|/" + resource + ")?/?")) {
            throw usageError("Name one sensor, such as " + sensor.origin() + "/sensors/vd6283.");
        }
        return sensor.withPathAndQuery(List.of("sensors", sensor.path().get(1), resource), List.of());
    }

    /** Reads the key files once, so that a session can be reopened without them. */
    ClientObservation.SessionFactory sessionFactory(CoapUri target) throws IOException {
        return sessionFactory(target, Duration.ZERO);
    }

    /** For a request that the server may work on for this long, on top of the timeout. */
    ClientObservation.SessionFactory sessionFactory(CoapUri target, Duration work) throws IOException {
        Optional<DtlsCredentials> credentials = target.secure() ? Optional.of(credentials()) : Optional.empty();
        return () -> new ClientSession(target, credentials, timeout.plus(work), ClientSession.MAX_BLOCK_SIZE);
    }

    ClientResponse get(CoapUri target) throws IOException, InterruptedException {
        try (ClientSession session = sessionFactory(target).open()) {
            return session.get(target).requireSuccess();
        }
    }

    private DtlsCredentials credentials() throws IOException {
        if (Stream.of(pskFile, psk, pskHex, key).filter(Objects::nonNull).count() > 1) {
            throw usageError("Give only one of --psk-file, --psk, --psk-hex and --key.");
        } else if (key != null && serverKey != null) {
            return new DtlsCredentials.RawPublicKeys(
                    KeyFileReader.ownKey(key, List.of()).pair(), KeyFileReader.publicKey(serverKey));
        } else if (key != null || serverKey != null) {
            throw usageError("--key and --server-key go together.");
        }
        byte[] secret = readPreSharedKey();
        if (secret.length == 0) {
            throw usageError(
                    "coaps:// needs a key that is not empty: --psk-file, --psk, " + KEY_VARIABLE + " or --key.");
        }
        String name = identity == null && pskFile != null
                ? String.valueOf(pskFile.getFileName()).replaceFirst("\\.key$", "")
                : identity;
        if (name == null || name.isEmpty()) {
            throw usageError("Say whose key it is with --identity.");
        }
        return new DtlsCredentials.PreSharedKey(name, DtlsClient.SharedKey.of(secret));
    }

    private byte[] readPreSharedKey() throws IOException {
        if (pskFile != null) {
            return KeyFileReader.sharedKey(pskFile);
        } else if (pskHex == null) {
            return (psk != null ? psk : System.getenv().getOrDefault(KEY_VARIABLE, "")).getBytes(UTF_8);
        }
        try {
            return DtlsClient.SharedKey.parseHex(pskHex);
        } catch (IllegalArgumentException e) {
            throw usageError("--psk-hex takes pairs of hex digits.");
        }
    }

    private ParameterException usageError(String message) {
        return new ParameterException(spec.commandLine(), message);
    }
}
