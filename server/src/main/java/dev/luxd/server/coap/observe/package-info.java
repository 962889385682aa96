/** Observation (RFC 7641): who observes what, and how notifications are paced. */
@NullMarked
package dev.luxd.server.coap.observe;

import org.jspecify.annotations.NullMarked;
