/** A CoAP and DTLS client, for the command line and for the resource directory. */
@NullMarked
package dev.luxd.server.coap.client;

import org.jspecify.annotations.NullMarked;
