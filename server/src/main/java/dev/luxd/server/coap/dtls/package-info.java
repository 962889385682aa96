/** CoAP over DTLS, on Scandium. */
@NullMarked
package dev.luxd.server.coap.dtls;

import org.jspecify.annotations.NullMarked;
