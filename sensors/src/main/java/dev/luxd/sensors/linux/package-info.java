/** I2C, SPI and GPIO on Linux. The only package that depends on diozero. */
@NullMarked
package dev.luxd.sensors.linux;

import org.jspecify.annotations.NullMarked;
