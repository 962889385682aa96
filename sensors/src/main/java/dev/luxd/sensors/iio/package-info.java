/** Analog input and light sensors through Linux Industrial I/O. */
@NullMarked
package dev.luxd.sensors.iio;

import org.jspecify.annotations.NullMarked;
