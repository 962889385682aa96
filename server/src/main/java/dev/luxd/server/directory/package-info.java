/** Registration with a resource directory (RFC 9176). */
@NullMarked
package dev.luxd.server.directory;

import org.jspecify.annotations.NullMarked;
