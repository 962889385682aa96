package dev.luxd.server.access;

import java.net.InetAddress;

/** The sender of a request, in any protocol. */
public sealed interface Requester {
    InetAddress address();

    /** A sender that is known only by its address. */
    record Anonymous(InetAddress address) implements Requester {}

    /** A sender that has proved its identity. */
    record Authenticated(InetAddress address, String identity, Role role) implements Requester {}
}
