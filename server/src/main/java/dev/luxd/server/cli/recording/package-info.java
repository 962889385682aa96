/** How {@code luxd flicker} presents recordings: as text, as a table and as a page. */
@NullMarked
package dev.luxd.server.cli.recording;

import org.jspecify.annotations.NullMarked;
