/** The light that simulated chips look at. */
@NullMarked
package dev.luxd.sensors.simulation;

import org.jspecify.annotations.NullMarked;
