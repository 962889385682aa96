/** The commands that talk to a running server, and their shared options. */
@NullMarked
package dev.luxd.server.cli.remote;

import org.jspecify.annotations.NullMarked;
