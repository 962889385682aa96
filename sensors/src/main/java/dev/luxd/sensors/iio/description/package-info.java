/** Not API. What a configuration needs to know of IIO light sensors. Nothing in this package opens a file. */
@NullMarked
package dev.luxd.sensors.iio.description;

import org.jspecify.annotations.NullMarked;
