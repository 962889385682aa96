package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.bus.I2cDevice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A plain register array that identifies as a VD6283 and is always ready, so that a test can set any register. */
final class InMemoryRegisters implements I2cDevice {
    private final int[] registers = new int[256];
    private final List<String> writes = new ArrayList<>();

    InMemoryRegisters() {
        put(0x00, 0x70, 0xBD);
        put(0x5A, 0x0A);
        put(0x69, 0x05);
    }

    void put(int first, int... data) {
        System.arraycopy(data, 0, registers, first, data.length);
    }

    List<String> writes() {
        return writes;
    }

    @Override
    public void write(int command, int... data) {
        writes.add("%02X=%02X".formatted(command, data[0]));
        if (command != 0x02) {
            put(command, data);
        }
    }

    @Override
    public int[] read(int command, int length) {
        return Arrays.copyOfRange(registers, command, command + length);
    }

    @Override
    public String location() {
        return "0x29 in memory";
    }

    @Override
    public void close() {}
}
