/** Flicker analysis: frequency, depth and risk from samples of light. */
@NullMarked
package dev.luxd.sensors.flicker;

import org.jspecify.annotations.NullMarked;
