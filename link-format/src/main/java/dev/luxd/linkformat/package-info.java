/** The CoRE Link Format of RFC 6690. Start at {@link dev.luxd.linkformat.LinkFormat}. */
@NullMarked
package dev.luxd.linkformat;

import org.jspecify.annotations.NullMarked;
