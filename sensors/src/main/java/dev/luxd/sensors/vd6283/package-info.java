/** The ST VD6283, a six-channel colour and flicker sensor. Sources: datasheet DS13735 and ST's driver 2.2.6. */
@NullMarked
package dev.luxd.sensors.vd6283;

import org.jspecify.annotations.NullMarked;
