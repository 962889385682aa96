/** Automatic ranging: the gains and the exposure that suit the light, for any chip. */
@NullMarked
package dev.luxd.sensors.ranging;

import org.jspecify.annotations.NullMarked;
