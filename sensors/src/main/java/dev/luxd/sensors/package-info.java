/** What every part of the library shares: time and errors. */
@NullMarked
package dev.luxd.sensors;

import org.jspecify.annotations.NullMarked;
