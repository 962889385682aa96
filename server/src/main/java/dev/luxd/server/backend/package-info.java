/** Opens the hardware or the simulator behind a configured sensor. */
@NullMarked
package dev.luxd.server.backend;

import org.jspecify.annotations.NullMarked;
