/** CoAP and DTLS, on Californium. All of it runs on one thread, the {@link dev.luxd.server.coap.transport.EventLoop}. */
@NullMarked
package dev.luxd.server.coap;

import org.jspecify.annotations.NullMarked;
