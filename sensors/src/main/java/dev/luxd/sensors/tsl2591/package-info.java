/** The ams TSL2591 light sensor. */
@NullMarked
package dev.luxd.sensors.tsl2591;

import org.jspecify.annotations.NullMarked;
