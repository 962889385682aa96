/** Reads and generates the key and certificate files of DTLS and HTTPS, and the web password's hash. */
@NullMarked
package dev.luxd.server.keys;

import org.jspecify.annotations.NullMarked;
