/** Text files as people save them. */
@NullMarked
package dev.luxd.sensors.text;

import org.jspecify.annotations.NullMarked;
