/**
 * Reads the tables and WAV files that instruments save, as evenly spaced samples. It knows nothing of light.
 *
 * <p>Not API: public only for {@code dev.luxd.sensors.flicker} and the server.
 */
@NullMarked
package dev.luxd.sensors.samplefile;

import org.jspecify.annotations.NullMarked;
