/** The chip-independent interface of a sensor: its readings, its settings and its operations. */
@NullMarked
package dev.luxd.sensors.chip;

import org.jspecify.annotations.NullMarked;
