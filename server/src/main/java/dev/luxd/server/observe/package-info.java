/** When to notify an observer: pure logic on a clock that the caller gives, in nanoseconds. */
@NullMarked
package dev.luxd.server.observe;

import org.jspecify.annotations.NullMarked;
