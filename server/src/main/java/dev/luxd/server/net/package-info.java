/** IP addresses, networks and this machine's interfaces. */
@NullMarked
package dev.luxd.server.net;

import org.jspecify.annotations.NullMarked;
