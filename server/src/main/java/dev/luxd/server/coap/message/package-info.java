/** Reads the bytes of a request, whatever carried them, by the rules of RFC 7252, sections 3 and 5.4. */
@NullMarked
package dev.luxd.server.coap.message;

import org.jspecify.annotations.NullMarked;
