/** What the server offers, apart from any protocol: each resource and its latest snapshot. */
@NullMarked
package dev.luxd.server.resource;

import org.jspecify.annotations.NullMarked;
