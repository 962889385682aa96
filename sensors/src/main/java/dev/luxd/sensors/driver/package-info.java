/** What the drivers and their adapters share. Not API: public only for this project's chip packages. */
@NullMarked
package dev.luxd.sensors.driver;

import org.jspecify.annotations.NullMarked;
