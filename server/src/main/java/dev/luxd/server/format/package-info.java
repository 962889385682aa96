/** The five formats of a body, and values as people type them. */
@NullMarked
package dev.luxd.server.format;

import org.jspecify.annotations.NullMarked;
