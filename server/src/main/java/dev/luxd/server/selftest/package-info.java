/** Checks a real sensor against itself, for {@code luxd selftest}. */
@NullMarked
package dev.luxd.server.selftest;

import org.jspecify.annotations.NullMarked;
