package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.PdmInput;

/** The simulated chip's PDM pin, as an SPI controller reads it. */
@SuppressWarnings("unused")
final class SimulatedPdm implements PdmInput {
    SimulatedPdm(SimulatedVd6283 chip, Timebase time, long seed) {}

    @Override
    public int clock() {
        return 4_194_304;
    }

    @Override
    public int transferLimit() {
        return 4096;
    }

    @Override
    public byte[] read(int length) {
        return new byte[length];
    }

    @Override
    public void close() {}
}
