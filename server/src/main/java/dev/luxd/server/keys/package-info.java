/** Reads and generates the key and certificate files of DTLS. */
@NullMarked
package dev.luxd.server.keys;

import org.jspecify.annotations.NullMarked;
