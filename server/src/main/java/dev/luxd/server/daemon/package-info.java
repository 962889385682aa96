/** Puts the parts together, starts them and stops them. */
@NullMarked
package dev.luxd.server.daemon;

import org.jspecify.annotations.NullMarked;
