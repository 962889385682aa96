/** What any chip looks like from outside: its readings, its settings and how to run it. */
@NullMarked
package dev.luxd.sensors.chip;

import org.jspecify.annotations.NullMarked;
