/** The event loop, sockets and Californium's endpoints. */
@NullMarked
package dev.luxd.server.coap.transport;

import org.jspecify.annotations.NullMarked;
