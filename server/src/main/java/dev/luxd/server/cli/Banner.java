package dev.luxd.server.cli;

import dev.luxd.server.Version;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.Demo;
import dev.luxd.server.resource.Site;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** What the server prints once it is up. */
final class Banner {
    private Banner() {}

    static String of(Configuration config, List<URI> bound, boolean demo) {
        List<String> lines = new ArrayList<>();
        lines.add("luxd " + Version.NUMBER + " serves " + sensors(config));
        bound.forEach(uri -> lines.add("listening on " + uri));
        lines.add("settings are kept in " + config.stateDir());
        if (demo) {
            String sensor = "/sensors/" + config.sensors().get(0).id();
            URI plain = first(bound, "coap");
            // The key stays out of the output, which may be a log.
            String key = "'" + Demo.keyFile(config.stateDir()).toString().replace("'", "'\\''") + "'";
            lines.addAll(List.of(
                    "",
                    "With libcoap's client (Debian: libcoap3-bin):",
                    "  coap-client-notls " + plain + Site.DISCOVERY,
                    "  coap-client-notls -A 50 -s 10 -w " + plain + sensor + "/flicker",
                    "  coap-client-openssl -u " + Demo.IDENTITY + " -k \"$(cat " + key + ")\" -m put -e 100ms "
                            + first(bound, "coaps") + sensor + "/exposure"));
        }
        return String.join("\n", lines);
    }

    /** {@code desk (vd6283), hall (apds9930, simulated)}. */
    static String sensors(Configuration config) {
        return config.sensors().stream()
                .map(plan ->
                        plan.id() + " (" + plan.controls().chip().name() + (plan.simulated() ? ", simulated)" : ")"))
                .collect(Collectors.joining(", "));
    }

    private static URI first(List<URI> bound, String scheme) {
        return bound.stream()
                .filter(uri -> uri.getScheme().equals(scheme))
                .findFirst()
                .orElseThrow();
    }
}
