/** The light that simulated chips measure. */
@NullMarked
package dev.luxd.sensors.simulation;

import org.jspecify.annotations.NullMarked;
