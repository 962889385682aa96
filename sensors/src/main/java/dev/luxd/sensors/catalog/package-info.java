/** The chips that this library has drivers for. */
@NullMarked
package dev.luxd.sensors.catalog;

import org.jspecify.annotations.NullMarked;
