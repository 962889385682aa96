/** The state folder: settings that were changed by PUT. */
@NullMarked
package dev.luxd.server.state;

import org.jspecify.annotations.NullMarked;
