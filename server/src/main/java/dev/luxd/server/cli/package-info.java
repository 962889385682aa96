/** The command line. */
@NullMarked
package dev.luxd.server.cli;

import org.jspecify.annotations.NullMarked;
