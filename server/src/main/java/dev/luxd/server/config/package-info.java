/** The configuration file, read and checked without touching a device or a port. */
@NullMarked
package dev.luxd.server.config;

import org.jspecify.annotations.NullMarked;
