/** What every part of the daemon shares. Nothing in this module is a library API. */
@NullMarked
package dev.luxd.server;

import org.jspecify.annotations.NullMarked;
