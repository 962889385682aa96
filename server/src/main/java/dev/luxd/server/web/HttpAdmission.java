package dev.luxd.server.web;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.net.Subnet;
import dev.luxd.server.text.Messages;
import java.net.InetAddress;
import java.util.List;
import java.util.regex.Pattern;

/** Checks a request's source address, rate, Host and Origin. Each check throws a {@link Refusal}. */
final class HttpAdmission {
    private static final Pattern ADDRESS = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+(%[\\w.-]+)?]");

    private final List<String> hosts;
    private final AllowedSources sources;

    private final Limits limits;
    private final RateLimit requests;

    HttpAdmission(Configuration config) {
        this.hosts = config.web().orElseThrow().hosts();
        this.sources = new AllowedSources(config.coap().sources());

        this.limits = config.limits();
        this.requests = limits.requestRate(Timebase.SYSTEM);
    }

    void admit(InetAddress source) {
        requests.require(source, limits.requestsPerSecond() + " requests a second");
        if (!sources.allows(source) && !isOnLink(source)) {
            throw forbidden("only local networks are answered; add yours to 'sources' under 'coap'");
        }
    }

    /** A foreign site can point its own name at this machine (DNS rebinding), but cannot make a browser hide that name. */
    void checkHost(String host) {
        String name = host.replaceFirst("\\.?(:\\d{1,5})?$", "");
        boolean needsNoLookup =
                name.equals("localhost") || ADDRESS.matcher(name).matches() || hosts.contains(name);
        if (!needsNoLookup && !OwnHostNames.SYSTEM.contains(name)) {
            throw forbidden("the host " + Messages.quote(name) + " is not known; use an address, or add the name to"
                    + " 'hosts' under 'web'");
        }
    }

    /** Programs send no Origin. A page's Origin must be this server, possibly as https behind a proxy. */
    void checkOrigin(String origin, String host) {
        if (!origin.equals("http://" + host) && !origin.equals("https://" + host)) {
            throw forbidden("a page from " + Messages.quote(origin) + " may not use this server");
        }
    }

    private static boolean isOnLink(InetAddress source) {
        return Subnet.onLink(Addresses.interfaces()).stream().anyMatch(subnet -> subnet.contains(source));
    }

    private static Refusal forbidden(String message) {
        return new Refusal(Reason.FORBIDDEN, message);
    }
}
