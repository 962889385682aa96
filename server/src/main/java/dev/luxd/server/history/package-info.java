/** Records readings in SQLite, and answers queries and daily totals from them. */
@NullMarked
package dev.luxd.server.history;

import org.jspecify.annotations.NullMarked;
