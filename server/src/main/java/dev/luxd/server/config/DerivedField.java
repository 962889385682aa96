package dev.luxd.server.config;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * A field that is computed from a frame before it is published.
 *
 * @param formula gives nothing when the frame lacks what it needs
 */
public record DerivedField(Field field, Function<Values, OptionalDouble> formula) {}
