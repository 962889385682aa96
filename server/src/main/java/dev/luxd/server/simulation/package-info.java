/** The light that simulated sensors see. */
@NullMarked
package dev.luxd.server.simulation;

import org.jspecify.annotations.NullMarked;
