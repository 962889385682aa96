package dev.luxd.server.config;

import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.keys.CertifiedKeyPair;
import dev.luxd.server.keys.PasswordHash;
import dev.luxd.server.net.Subnet;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A checked configuration.
 *
 * @param simulation present if a sensor is simulated
 * @param warnings what is allowed but unwise
 */
public record Configuration(
        String name,
        Path stateDir,
        Coap coap,
        Optional<Dtls> dtls,
        Optional<Web> web,
        Optional<Directory> directory,
        Optional<History> history,
        Optional<PushConfig> push,
        Limits limits,
        Optional<MqttConfig> mqtt,
        List<SensorConfig> sensors,
        Optional<Simulation> simulation,
        List<String> warnings) {

    /**
     * This configuration, with the sections of another that a running server can take over. A part that is started anew
     * gets this, so that it sees the name and the limits with which the rest still runs.
     */
    public Configuration withReloadableFrom(Configuration other) {
        return new Configuration(
                name,
                stateDir,
                coap,
                dtls,
                other.web,
                other.directory,
                history,
                push,
                limits,
                other.mqtt,
                sensors,
                simulation,
                warnings);
    }

    /** Which of this machine's addresses to listen on. */
    public sealed interface Bind {
        /** Every address, now and later. */
        record All() implements Bind {}

        /** 127.0.0.1, and ::1 where the machine has it. */
        record Loopback() implements Bind {}

        record Listed(List<InetAddress> addresses) implements Bind {}

        /** Whether no other machine can reach any of them. */
        default boolean isLoopback() {
            return this instanceof Listed listed
                    ? listed.addresses().stream().allMatch(InetAddress::isLoopbackAddress)
                    : this instanceof Loopback;
        }
    }

    /**
     * Plain CoAP, and what DTLS shares with it.
     *
     * @param port empty for DTLS only; 0 for any free one
     * @param sources networks to answer beside the local ones
     * @param messageSize the largest UDP payload to send
     * @param tcp whether to listen on the same port for TCP
     * @param echo whether a source of plain UDP must answer a challenge before it is served
     */
    public record Coap(
            Bind bind,
            OptionalInt port,
            WriteRule write,
            List<Subnet> sources,
            int messageSize,
            boolean multicast,
            boolean tcp,
            boolean echo) {}

    /**
     * The light that simulated sensors see at the start.
     *
     * @param values the fields of {@code /simulation} that the configuration gives
     * @param recording a waveform to play in place of the sine ripple
     */
    public record Simulation(Values values, Optional<Ripple> recording) {
        public static final Simulation DEFAULT = new Simulation(Values.NONE, Optional.empty());
    }

    /**
     * What is recorded.
     *
     * @param readings for how long single readings are kept
     * @param minutes for how long the summaries by minute are kept
     * @param zone where a day begins
     */
    public record History(Duration readings, Duration minutes, ZoneId zone) {
        public static History defaults(ZoneId zone) {
            return new History(Duration.ofDays(7), Duration.ofDays(400), zone);
        }
    }

    /** CoAP over DTLS. The server's own key is needed only by clients that have no pre-shared one. */
    public record Dtls(int port, Optional<CertifiedKeyPair> key, List<DtlsClient> clients) {}

    /**
     * The web page and the metrics.
     *
     * @param hosts names, in lower case, by which browsers may reach it beside addresses and the machine's own names
     * @param password what gives a browser or a script the right to write
     * @param key present for HTTPS
     */
    public record Web(
            Bind bind, int port, List<String> hosts, Optional<PasswordHash> password, Optional<CertifiedKeyPair> key) {
        /** With no password and no HTTPS. */
        public static Web onLoopback(int port) {
            return new Web(new Bind.Loopback(), port, List.of(), Optional.empty(), Optional.empty());
        }

        public String scheme() {
            return key.isPresent() ? "https" : "http";
        }
    }

    /**
     * A resource directory to register with (RFC 9176).
     *
     * @param uri the directory's server; with a path, its registration resource, which then is not discovered
     * @param base how others reach this server, where that is not the address that the directory is reached from
     */
    public record Directory(URI uri, Duration lifetime, Optional<String> sector, Optional<URI> base) {}
}
