/** Colorimetry: from a sensor's channels to chromaticity and colour temperature. */
@NullMarked
package dev.luxd.sensors.light;

import org.jspecify.annotations.NullMarked;
