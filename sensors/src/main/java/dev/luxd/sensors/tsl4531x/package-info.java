/** The ams TSL45311, TSL45313, TSL45315 and TSL45317 light sensors. */
@NullMarked
package dev.luxd.sensors.tsl4531x;

import org.jspecify.annotations.NullMarked;
