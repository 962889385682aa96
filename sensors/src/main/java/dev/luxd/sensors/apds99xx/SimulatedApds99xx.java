package dev.luxd.sensors.apds99xx;

import static dev.luxd.sensors.apds99xx.Registers.ADDRESS;
import static dev.luxd.sensors.apds99xx.Registers.ADVANCING;
import static dev.luxd.sensors.apds99xx.Registers.AINT;
import static dev.luxd.sensors.apds99xx.Registers.CLEAR_BOTH;
import static dev.luxd.sensors.apds99xx.Registers.CLEAR_LIGHT;
import static dev.luxd.sensors.apds99xx.Registers.CLEAR_PROXIMITY;
import static dev.luxd.sensors.apds99xx.Registers.CONFIG2;
import static dev.luxd.sensors.apds99xx.Registers.CONFIG3;
import static dev.luxd.sensors.apds99xx.Registers.CONTROL;
import static dev.luxd.sensors.apds99xx.Registers.CPSAT;
import static dev.luxd.sensors.apds99xx.Registers.ENABLE;
import static dev.luxd.sensors.apds99xx.Registers.PGSAT;
import static dev.luxd.sensors.apds99xx.Registers.PIHT;
import static dev.luxd.sensors.apds99xx.Registers.PILT;
import static dev.luxd.sensors.apds99xx.Registers.PINT;
import static dev.luxd.sensors.apds99xx.Registers.POFFSET;
import static dev.luxd.sensors.apds99xx.Registers.POFFSET_UR;
import static dev.luxd.sensors.apds99xx.Registers.PTIME;
import static dev.luxd.sensors.apds99xx.Registers.REPEATED;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.InterruptLine;
import java.time.Duration;
import java.util.stream.IntStream;

/**
 * The I2C interface and the interrupt pin of a simulated chip. A write that the datasheet forbids is a fault in the
 * driver, and throws an {@link IllegalStateException}.
 */
final class SimulatedApds99xx implements I2cDevice, InterruptLine {
    private final Variant variant;
    private final SimulatedOptics optics;
    private final Timebase time;
    private SimulatedStateMachine core;

    SimulatedApds99xx(Variant variant, SimulatedOptics optics, Timebase time) {
        this.variant = variant;
        this.optics = optics;
        this.time = time;
        core = new SimulatedStateMachine(variant, optics);
    }

    @Override
    public void write(int command, int... data) {
        acknowledge();
        if (command >= CLEAR_PROXIMITY && command <= CLEAR_BOTH) {
            core.clearStatus(
                    (command == CLEAR_LIGHT ? 0 : PINT | PGSAT) | (command == CLEAR_PROXIMITY ? 0 : AINT | CPSAT));
            return;
        }
        for (int i = 0; i < data.length; i++) {
            int register = register(command, i);
            if (!isWritable(register) || data[i] >> 8 != 0) {
                throw new IllegalStateException(
                        "an %s must not get 0x%02x after the command 0x%02x".formatted(variant, data[i], command));
            }
            core.write(register, data[i], time.nanos());
        }
    }

    @Override
    public int[] read(int command, int length) {
        acknowledge();
        return IntStream.range(0, length)
                .map(i -> register(command, i))
                .map(register -> register < 0 ? 0 : core.read(register))
                .toArray();
    }

    @Override
    public boolean await(Duration timeout) {
        if (!isLow()) {
            time.sleep(timeout);
        }
        return isLow();
    }

    @Override
    public String location() {
        return "0x%02x on the simulated bus".formatted(ADDRESS);
    }

    @Override
    public void close() {}

    private boolean isLow() {
        return isPowered() && core.isInterruptAsserted();
    }

    private boolean isPowered() {
        if (optics.unplugged()) {
            core = new SimulatedStateMachine(variant, optics);
            return false;
        }
        core.advance(time.nanos());
        return true;
    }

    private void acknowledge() {
        if (!isPowered()) {
            throw new SensorException(Reason.NO_ANSWER, "no answer from " + location() + ": it is unplugged");
        }
    }

    /** The register that a byte of a transfer reaches, or -1 if that register is not simulated. */
    private int register(int command, int index) {
        boolean is9960 = variant == Variant.APDS9960;
        int type = command & 0xE0;
        int register = (command & 0x1F) + (is9960 || type == ADVANCING ? index : 0);
        boolean validType = type == REPEATED || (type == ADVANCING && !is9960);
        return validType && register <= CONFIG3 ? register : -1;
    }

    private boolean isWritable(int register) {
        boolean is9960 = variant == Variant.APDS9960;
        return switch (register) {
            case PTIME -> !variant.hasColour();
            case PILT, PIHT -> !is9960;
            case CONFIG2, POFFSET_UR, CONFIG3 -> is9960;
            case POFFSET -> is9960 || variant == Variant.APDS9930;
            default -> register >= ENABLE && register <= CONTROL;
        };
    }
}
