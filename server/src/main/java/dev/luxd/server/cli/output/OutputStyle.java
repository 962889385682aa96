package dev.luxd.server.cli.output;

/** How a command prints its results. */
enum OutputStyle {
    TEXT,
    CSV,
    JSON
}
