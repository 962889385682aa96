/** Broadcom's APDS-9900, 9901, 9930, 9950 and 9960 light and proximity sensors. */
@NullMarked
package dev.luxd.sensors.apds99xx;

import org.jspecify.annotations.NullMarked;
