package dev.luxd.server;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import java.util.function.Supplier;

/** A simulated VEML7700 whose id register reads zero, as an older part's may. */
public record VemlWithoutId(I2cDevice chip) implements I2cDevice {
    private static final int ID = 0x07;

    public static Wiring wiring(Supplier<Scene> scene, Timebase time) {
        SimulatorFactory veml = (SimulatorFactory) Chips.named("veml7700").orElseThrow();
        return Wiring.of(new VemlWithoutId(
                Imperfections.NONE.simulate(veml, scene, time, 1).i2c()));
    }

    @Override
    public void write(int command, int... data) {
        chip.write(command, data);
    }

    @Override
    public int[] read(int command, int length) {
        int[] data = chip.read(command, length);
        return command == ID ? new int[length] : data;
    }

    @Override
    public String location() {
        return chip.location();
    }

    @Override
    public void close() {}
}
