package dev.luxd.server.access;

import dev.luxd.server.Refusal;
import java.net.InetAddress;

/** Who may write without a DTLS key or the web password. */
public enum WriteRule {
    NOBODY,
    LOOPBACK,
    ANYBODY;

    /** Throws a {@link Refusal} unless this address may write. */
    void check(InetAddress source) {
        if (this == NOBODY || (this == LOOPBACK && !source.isLoopbackAddress())) {
            throw new Refusal(
                    Refusal.Reason.UNAUTHORIZED,
                    "this needs DTLS with a write key" + (this == LOOPBACK ? ", or a request to localhost" : ""));
        }
    }
}
