/** I2C, SPI and GPIO on Linux. The only package that knows diozero. */
@NullMarked
package dev.luxd.sensors.linux;

import org.jspecify.annotations.NullMarked;
