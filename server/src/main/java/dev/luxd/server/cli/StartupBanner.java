package dev.luxd.server.cli;

import dev.luxd.server.Version;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.DemoConfiguration;
import dev.luxd.server.config.SensorConfig;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** What the server prints once it is up. */
final class StartupBanner {
    private StartupBanner() {}

    static String of(Configuration config, List<URI> bound, boolean demo) {
        List<String> lines = new ArrayList<>();
        lines.add("luxd " + Version.NUMBER + " serves " + sensors(config));
        bound.forEach(uri -> lines.add("listening on " + uri));
        lines.add("settings are kept in " + config.stateDir());
        if (demo) {
            String sensor = "/sensors/" + config.sensors().get(0).id();
            URI plain = first(bound, "coap");
            String luxd = launcher();
            // The key stays out of the output, which may be a log.
            String key = quoted(DemoConfiguration.keyFile(config.stateDir()).toString());
            URI secure = first(bound, "coaps");
            lines.addAll(List.of(
                    "",
                    "Try these in another terminal:",
                    "  " + luxd + " discover " + plain,
                    "  " + luxd + " get " + plain + sensor + "/flicker",
                    "  " + luxd + " watch " + plain + sensor + "/als --count 5",
                    "  " + luxd + " set " + plain + "/simulation illuminance=1200 cct=2700",
                    "  " + luxd + " set " + secure + sensor + "/interval 500ms --psk-file " + key,
                    "",
                    "Or with libcoap's client (Debian: libcoap3-bin):",
                    "  coap-client-openssl -u " + DemoConfiguration.IDENTITY + " -k \"$(cat " + key
                            + ")\" -m put -e 750ms " + secure + sensor + "/interval"));
        }
        return String.join("\n", lines);
    }

    /** {@code desk (vd6283), hall (apds9930, simulated)}. */
    static String sensors(Configuration config) {
        return config.sensors().stream().map(StartupBanner::sensor).collect(Collectors.joining(", "));
    }

    static String sensor(SensorConfig sensor) {
        return sensor.id() + " (" + sensor.type().name() + (sensor.simulated() ? ", simulated)" : ")");
    }

    /** How luxd is run from the folder that the server was started in. */
    private static String launcher() {
        Path here = Path.of("luxd");
        return Files.isRegularFile(here) && Files.isExecutable(here) ? "./luxd" : "luxd";
    }

    /** For a POSIX shell. */
    private static String quoted(String word) {
        return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    private static URI first(List<URI> bound, String scheme) {
        return bound.stream()
                .filter(uri -> uri.getScheme().equals(scheme))
                .findFirst()
                .orElseThrow();
    }
}
