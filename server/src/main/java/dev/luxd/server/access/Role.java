package dev.luxd.server.access;

/** What a DTLS client may do. */
public enum Role {
    READ,
    WRITE
}
