/** One request and its response, whatever the transport: options, blocks and Max-Age. */
@NullMarked
package dev.luxd.server.coap.exchange;

import org.jspecify.annotations.NullMarked;
