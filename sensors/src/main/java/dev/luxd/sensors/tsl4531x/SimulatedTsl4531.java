package dev.luxd.sensors.tsl4531x;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatedChip;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/** A simulated chip, with the longest conversion times that its datasheet allows. */
final class SimulatedTsl4531 extends SimulatedChip {
    private static final int RESERVED_ID_BITS = 0x05;

    /** The datasheet allows 0.8 to 1.2 counts per lux. It says nothing of dark signal, or of steps that could clip. */
    private static final double SENSITIVITY_TOLERANCE = 0.2;

    private final int partId;
    private int control;
    private int config;
    private int data;
    private boolean converting;
    private long conversionStart;

    /** @param noise standard normal numbers */
    SimulatedTsl4531(
            int partId,
            int address,
            Supplier<Scene> scene,
            Timebase time,
            DoubleSupplier noise,
            Imperfections imperfections) {
        super(address, scene, time, noise, imperfections);
        this.partId = partId;
    }

    @Override
    public void write(int command, int... bytes) {
        advanceToNow();
        int value = bytes.length == 1 ? bytes[0] : -1;
        boolean validMode = (value & ~Registers.MODE) == 0 && value != 1;
        int timeCode = value & ~Registers.PSAVESKIP;
        boolean validConfig = timeCode >= 0 && timeCode < Registers.TCNTRL;
        if (command == Registers.CONTROL && validMode) {
            if (!converting) {
                conversionStart = time.nanos();
            }
            control = value;
            converting = value != Registers.POWER_DOWN;
        } else if (command == Registers.CONFIG && validConfig) {
            config = value;
        } else {
            throw forbidden(command, bytes);
        }
    }

    @Override
    public int[] read(int command, int length) {
        advanceToNow();
        // Only the data can be read as a block: from CONTROL the pointer jumps to the id.
        int[] bytes = switch (command) {
            case Registers.CONTROL -> new int[] {control, id()};
            case Registers.CONFIG -> new int[] {config};
            case Registers.DATA -> new int[] {data & 0xFF, data >> 8};
            case Registers.DATA + 1 -> new int[] {data >> 8};
            case Registers.ID -> new int[] {id()};
            default -> new int[0];
        };
        return Arrays.copyOf(bytes, length);
    }

    private int id() {
        return partId << 4 | RESERVED_ID_BITS;
    }

    @Override
    protected void reset() {
        control = 0;
        config = 0;
        data = 0;
        converting = false;
    }

    @Override
    protected void convert(Scene now) {
        int multiplier = 1 << (config & Registers.TCNTRL);
        long integration = 416_000_000L / multiplier;
        long cycle = (config & Registers.PSAVESKIP) != 0 ? integration : 478_400_000L / multiplier;
        long overdue = time.nanos() - conversionStart - integration;
        if (converting && overdue >= 0) {
            converting = control == Registers.CONTINUOUS;
            conversionStart += converting ? overdue / cycle * cycle : 0;
            double lux = meanLux(now, conversionStart, 0.4 / multiplier);
            data = count(lux * (1 + SENSITIVITY_TOLERANCE * imperfections.gainError()) / multiplier);
            conversionStart += cycle;
        }
    }
}
