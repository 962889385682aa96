/** The Vishay VEML7700 and VEML6030 light sensors, which have the same registers and scale. */
@NullMarked
package dev.luxd.sensors.veml7700;

import org.jspecify.annotations.NullMarked;
