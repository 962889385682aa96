/** Prints a server's responses as text, CSV or JSON. */
@NullMarked
package dev.luxd.server.cli.output;

import org.jspecify.annotations.NullMarked;
