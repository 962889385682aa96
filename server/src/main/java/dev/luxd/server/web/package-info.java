/** The web page, the Prometheus metrics and the health check, over HTTP. */
@NullMarked
package dev.luxd.server.web;

import org.jspecify.annotations.NullMarked;
