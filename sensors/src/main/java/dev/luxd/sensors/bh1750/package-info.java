/** The ROHM BH1750FVI light sensor, as on the boards GY-30 and GY-302. */
@NullMarked
package dev.luxd.sensors.bh1750;

import org.jspecify.annotations.NullMarked;
