/** Key files for DTLS: making them and reading them. */
@NullMarked
package dev.luxd.server.coap.keys;

import org.jspecify.annotations.NullMarked;
