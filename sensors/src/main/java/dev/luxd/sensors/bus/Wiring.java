package dev.luxd.sensors.bus;

import java.util.Optional;

/**
 * Everything that connects one chip: the I2C device, and whichever other pins are wired. The code that opens it must
 * close it.
 */
public record Wiring(
        I2cDevice i2c, Optional<InterruptLine> interrupt, Optional<PdmInput> pdm, Optional<AnalogInput> analog)
        implements AutoCloseable {
    /** A chip that is connected by I2C only. */
    public static Wiring of(I2cDevice i2c) {
        return new Wiring(i2c, Optional.empty(), Optional.empty(), Optional.empty());
    }

    @Override
    public void close() {
        try (i2c) {
            interrupt.ifPresent(InterruptLine::close);
            pdm.ifPresent(PdmInput::close);
            analog.ifPresent(AnalogInput::close);
        }
    }
}
