/** Which settings a resource takes, and the rules between them. */
@NullMarked
package dev.luxd.server.settings;

import org.jspecify.annotations.NullMarked;
