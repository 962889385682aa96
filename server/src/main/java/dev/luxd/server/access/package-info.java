/** Who may read and write, and how often. */
@NullMarked
package dev.luxd.server.access;

import org.jspecify.annotations.NullMarked;
