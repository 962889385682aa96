package dev.luxd.server.access;

import dev.luxd.server.Refusal;
import java.net.InetAddress;

/** Who may write without DTLS, over plain CoAP or from the web page. */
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
