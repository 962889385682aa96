/** One thread for each sensor: it measures, applies settings and survives faults. */
@NullMarked
package dev.luxd.server.sampling;

import org.jspecify.annotations.NullMarked;
