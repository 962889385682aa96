/** Error messages and log lines that are safe to print. */
@NullMarked
package dev.luxd.server.text;

import org.jspecify.annotations.NullMarked;
