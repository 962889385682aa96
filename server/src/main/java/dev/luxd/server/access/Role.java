package dev.luxd.server.access;

/** What a client that has proved its identity may do. */
public enum Role {
    READ,
    WRITE
}
