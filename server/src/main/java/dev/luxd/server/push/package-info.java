/** Sends the history to a time-series database, in InfluxDB line protocol. */
@NullMarked
package dev.luxd.server.push;

import org.jspecify.annotations.NullMarked;
