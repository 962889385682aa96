package dev.luxd.server.config;

import dev.luxd.server.text.Messages;

/** A mistake in the configuration. The message begins with the file and the line. */
public final class ConfigException extends RuntimeException {
    private static final long serialVersionUID = 1;

    ConfigException(String where, String problem) {
        super(Messages.printable(where + ": " + problem));
    }
}
