/** CoAP over TCP (RFC 8323): frames, signals, and the connections of the server and of the client. */
@NullMarked
package dev.luxd.server.coap.tcp;

import org.jspecify.annotations.NullMarked;
