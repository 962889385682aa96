/** The buses and pins between a driver and its chip. Failures are {@link dev.luxd.sensors.SensorException}s. */
@NullMarked
package dev.luxd.sensors.bus;

import org.jspecify.annotations.NullMarked;
