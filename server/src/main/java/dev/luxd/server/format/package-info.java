/** Encodes and decodes bodies as SenML, JSON, CBOR and plain text, and parses values with units. */
@NullMarked
package dev.luxd.server.format;

import org.jspecify.annotations.NullMarked;
