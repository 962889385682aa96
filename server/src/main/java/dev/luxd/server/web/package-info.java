/** The web page and its login, the HTTP API, the Prometheus metrics and the health check. */
@NullMarked
package dev.luxd.server.web;

import org.jspecify.annotations.NullMarked;
