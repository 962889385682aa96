package dev.luxd.sensors.vd6283;

import static dev.luxd.sensors.vd6283.Registers.CONTROL;
import static dev.luxd.sensors.vd6283.Registers.CONTROL_CONTINUOUS;
import static dev.luxd.sensors.vd6283.Registers.CONTROL_SINGLE_SHOT;
import static dev.luxd.sensors.vd6283.Registers.DEVICE_ID;
import static dev.luxd.sensors.vd6283.Registers.DIODES_COVERED;
import static dev.luxd.sensors.vd6283.Registers.DIODE_MEAN;
import static dev.luxd.sensors.vd6283.Registers.ENABLE_CLEAR;
import static dev.luxd.sensors.vd6283.Registers.ENABLE_OTHERS;
import static dev.luxd.sensors.vd6283.Registers.EXPOSURE_HIGH;
import static dev.luxd.sensors.vd6283.Registers.EXPOSURE_LOW;
import static dev.luxd.sensors.vd6283.Registers.FLICKER;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_CHANNEL;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_ON;
import static dev.luxd.sensors.vd6283.Registers.FLICKER_ROUTING;
import static dev.luxd.sensors.vd6283.Registers.GPIO1_DRIVER;
import static dev.luxd.sensors.vd6283.Registers.GPIO1_SIGNAL;
import static dev.luxd.sensors.vd6283.Registers.INTER_MEASUREMENT;
import static dev.luxd.sensors.vd6283.Registers.OTP_BANK_0;
import static dev.luxd.sensors.vd6283.Registers.OTP_BANK_1;
import static dev.luxd.sensors.vd6283.Registers.OTP_CONTROL;
import static dev.luxd.sensors.vd6283.Registers.OTP_READY;
import static dev.luxd.sensors.vd6283.Registers.OTP_STATUS;
import static dev.luxd.sensors.vd6283.Registers.PEDESTAL;
import static dev.luxd.sensors.vd6283.Registers.PEDESTAL_AT_RESET;
import static dev.luxd.sensors.vd6283.Registers.PINS;
import static dev.luxd.sensors.vd6283.Registers.REVISION;
import static dev.luxd.sensors.vd6283.Registers.SATURATION_HIGH;
import static dev.luxd.sensors.vd6283.Registers.SATURATION_LOW;
import static dev.luxd.sensors.vd6283.Registers.SDA_DRIVE;
import static dev.luxd.sensors.vd6283.Registers.SOFT_RESET;
import static dev.luxd.sensors.vd6283.Registers.STATUS;
import static dev.luxd.sensors.vd6283.Registers.STATUS_ACKNOWLEDGE;
import static dev.luxd.sensors.vd6283.Registers.STATUS_NOT_READY;
import static dev.luxd.sensors.vd6283.Registers.VD6283_ID;
import static dev.luxd.sensors.vd6283.Registers.VD6283_REVISION;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * A register-level simulator of the VD6283. Its state is brought up to date on each access. Where the datasheet is
 * ambiguous, it chooses the behaviour that is harder for a driver to handle.
 */
final class SimulatedVd6283 implements I2cDevice {
    /** The low-gain factors are those of a real part in ST's example recording; the rest is made up. */
    private static final int[] BANK_0 = {0x3A, 0x19, 0x2C, 0x1B, 0x94, 0x92, 0x4F, 0x06};

    private static final int[] BANK_1 = {0x2E, 0x51, 0xC7, 0x90, 0x4B, 0x18, 0xA5, 0x06};
    private static final OtpMemory OTP = new OtpMemory(BANK_0, BANK_1);

    /** The share of the light that reaches the covered diodes. */
    private static final double DARK_LEAK = 0.0025;

    private static final double SATURATION_TICK = 125e-6;
    private static final int MAX_TICKS_PER_UPDATE = 400;

    /**
     * The state of the running flicker engine.
     *
     * @param level the mean light on its channel, after the gain; it saturates above 1
     */
    record FlickerState(FlickerOutput output, Gain gain, double level, Ripple ripple) {}

    private final Supplier<Scene> scenes;
    private final Timebase time;
    private final SplittableRandom random;
    private final Imperfections imperfections;
    private final int[] registers = new int[256];
    private boolean powered;
    private boolean exposing;
    private boolean unacknowledged;
    private boolean exposureCorrupted;
    private long exposureStart;
    private int settledVisibleDiodes;
    private int otpPolls;
    private long saturationCountedTo;
    private double saturations;

    SimulatedVd6283(Supplier<Scene> scenes, Timebase time, long seed, Imperfections imperfections) {
        this.imperfections = imperfections;
        this.scenes = scenes;
        this.time = time;
        this.random = new SplittableRandom(seed);
    }

    @Override
    public void write(int command, int... data) {
        advanceToNow();
        for (int i = 0; i < data.length; i++) {
            store((command + i) & 0xFF, data[i] & 0xFF);
        }
    }

    @Override
    public int[] read(int command, int length) {
        advanceToNow();
        boolean pollsLoadingOtp = command == OTP_STATUS && otpPolls > 0;
        if (pollsLoadingOtp && --otpPolls == 0) {
            registers[OTP_STATUS] = OTP_READY;
            System.arraycopy(BANK_0, 0, registers, OTP_BANK_0, BANK_0.length);
            System.arraycopy(BANK_1, 0, registers, OTP_BANK_1, BANK_1.length);
        }
        int[] data = new int[length];
        Arrays.setAll(data, i -> registers[(command + i) & 0xFF]);
        return data;
    }

    @Override
    public String location() {
        return "0x%02X on the simulated bus".formatted(Vd6283.ADDRESS);
    }

    @Override
    public void close() {}

    /** Empty unless the engine runs on an enabled channel, with a gain and with its pins set for one of the outputs. */
    Optional<FlickerState> flicker() {
        Scene scene = scenes.get();
        powered &= !scene.unplugged();
        int control = registers[FLICKER];
        if (!powered || (control & FLICKER_ON) == 0) {
            return Optional.empty();
        }
        Optional<FlickerOutput> output =
                Arrays.stream(FlickerOutput.values()).filter(this::isRouted).findAny();
        return Arrays.stream(Channel.values())
                .filter(channel -> isFlickerChannel(channel) && isEnabled(channel))
                .findAny()
                .flatMap(channel -> gain(channel)
                        .flatMap(gain -> output.map(
                                type -> new FlickerState(type, gain, level(scene, channel), scene.ripple()))));
    }

    private void advanceToNow() {
        Scene scene = scenes.get();
        if (scene.unplugged()) {
            powered = false;
            throw new SensorException(
                    SensorException.Reason.NO_ANSWER,
                    "no answer from " + location() + ": the simulated chip is unplugged");
        }
        if (!powered) {
            powered = true;
            reset();
        }
        long now = time.nanos();
        if (exposing
                && now - exposureStart >= exposure().plus(ChipUnits.READOUT).toNanos()) {
            finishExposure(scene);
        }
        flicker().ifPresent(state -> countSaturations(state, now));
        saturationCountedTo = now;
    }

    private void reset() {
        Arrays.fill(registers, 0);
        registers[DEVICE_ID] = VD6283_ID;
        registers[REVISION] = VD6283_REVISION;
        registers[EXPOSURE_LOW] = ChipUnits.EXPOSURE_STEPS_AT_RESET;
        registers[PEDESTAL] = PEDESTAL_AT_RESET;
        registers[SDA_DRIVE] = 0x09;
        exposing = false;
        unacknowledged = false;
        exposureCorrupted = false;
        settledVisibleDiodes = 0;
        otpPolls = 0;
        saturations = 0;
    }

    private void store(int register, int value) {
        switch (register) {
            case STATUS -> storeStatus(value);
            case CONTROL -> storeControl(value);
            case OTP_CONTROL -> otpPolls = 3;
            case SOFT_RESET -> {
                if ((value & 1) != 0) {
                    reset();
                }
            }
            case FLICKER -> {
                registers[FLICKER] = value;
                setSaturations((value & FLICKER_ON) == 0 ? 0 : saturations);
            }
            default -> {
                if (!isReadOnly(register)) {
                    exposureCorrupted |= exposing && affectsExposure(register) && registers[register] != value;
                    registers[register] = value;
                }
            }
        }
    }

    private static boolean isReadOnly(int register) {
        return register <= REVISION
                || (register > INTER_MEASUREMENT && register < EXPOSURE_HIGH)
                || register == SATURATION_HIGH
                || register == SATURATION_LOW
                || (register >= OTP_STATUS && register < OTP_BANK_1 + BANK_1.length);
    }

    private boolean affectsExposure(int register) {
        return register == EXPOSURE_HIGH
                || register == EXPOSURE_LOW
                || Arrays.stream(Channel.values())
                        .anyMatch(channel -> isEnabled(channel) && register == Registers.gain(channel));
    }

    private void storeStatus(int value) {
        boolean acknowledged = (registers[STATUS] & STATUS_ACKNOWLEDGE) != 0 && (value & STATUS_ACKNOWLEDGE) == 0;
        registers[STATUS] = (registers[STATUS] & STATUS_NOT_READY) | (value & STATUS_ACKNOWLEDGE);
        if (acknowledged && !exposing) {
            unacknowledged = false;
            registers[STATUS] |= STATUS_NOT_READY;
            if (registers[CONTROL] == CONTROL_CONTINUOUS) {
                long due = exposureStart + ChipUnits.INTER_MEASUREMENT_STEP.toNanos() * registers[INTER_MEASUREMENT];
                startExposure(Math.max(time.nanos(), due));
            }
        }
    }

    /** A reading that was never acknowledged survives a stop, and blocks the next one. */
    private void storeControl(int value) {
        boolean run = value == CONTROL_SINGLE_SHOT || value == CONTROL_CONTINUOUS;
        boolean starts = run && (registers[CONTROL] & 1) == 0;
        if (starts && !unacknowledged) {
            startExposure(time.nanos());
        }
        exposing &= run;
        registers[CONTROL] = value;
    }

    private void startExposure(long nanos) {
        exposing = true;
        exposureStart = nanos;
        registers[STATUS] |= STATUS_NOT_READY;
    }

    private void finishExposure(Scene scene) {
        double seconds = ChipUnits.seconds(exposure());
        double from = exposureStart / 1e9;
        double step = ChipUnits.seconds(ChipUnits.EXPOSURE_STEP);
        double noise = Math.max(ChipUnits.READ_NOISE, imperfections.noise()) * ChipUnits.ONE_COUNT;
        double dataPerLevel = ChipUnits.MAX_DATA_PER_STEP * seconds / step;
        for (Channel channel : Channel.values()) {
            double data = 0;
            boolean measuresLight = isEnabled(channel)
                    && !isFlickerChannel(channel)
                    && gain(channel).isPresent();
            if (measuresLight) {
                double light = imperfections
                        .clipping()
                        .meanSignal(level(scene, channel), scene.ripple(), from, from + seconds, step);
                double dark = imperfections.dark()
                        * ChipUnits.maxDarkCounts(gain(channel).get(), seconds)
                        * ChipUnits.ONE_COUNT;
                data = light * (exposureCorrupted ? 0.5 : 1) * dataPerLevel + dark + random.nextGaussian() * noise;
            }
            int raw = data < ChipUnits.ONE_COUNT ? 0 : (int) Math.round(Math.min(data, ChipUnits.ceiling(seconds)));
            for (int i = 0; i < 3; i++) {
                registers[Registers.data(channel) + i] = (raw >> (16 - 8 * i)) & 0xFF;
            }
        }
        settledVisibleDiodes = registers[Registers.diodes(Channel.VISIBLE)];
        exposing = false;
        exposureCorrupted = false;
        unacknowledged = true;
        registers[STATUS] &= ~STATUS_NOT_READY;
    }

    /** The light after the diodes and the gain, including the error of this part that its OTP factors correct. */
    private double level(Scene scene, Channel channel) {
        // A switch of the visible channel's diodes takes effect one frame late.
        int diodes = channel == Channel.VISIBLE && settledVisibleDiodes != 0
                ? settledVisibleDiodes
                : registers[Registers.diodes(channel)];
        boolean averaged = (registers[DIODE_MEAN] >> channel.index() & 1) != 0;
        double area = averaged ? Integer.signum(diodes) : Integer.bitCount(diodes);
        double share = channel == Channel.VISIBLE && diodes == DIODES_COVERED ? DARK_LEAK : 1;
        double gain = gain(channel)
                .map(step -> SimulatedOptics.trueGain(step, imperfections.gainError())
                        * OtpMemory.UNITY
                        / OTP.factor(channel, step))
                .orElse(0.0);
        return SimulatedOptics.level(scene, channel) * area * share * gain;
    }

    /** ST does not publish the counter's clock, nor the level at which it counts. */
    private void countSaturations(FlickerState state, long now) {
        double elapsed = (now - saturationCountedTo) / 1e9;
        int ticks = (int) Math.min(MAX_TICKS_PER_UPDATE, Math.ceil(elapsed / SATURATION_TICK));
        for (int i = 0; i < ticks; i++) {
            double end = now / 1e9 - i * SATURATION_TICK;
            if (state.level() * state.ripple().mean(end - SATURATION_TICK, end) > 1) {
                setSaturations(saturations + elapsed / SATURATION_TICK / ticks);
            }
        }
    }

    private void setSaturations(double count) {
        saturations = Math.min(0xFFFF, count);
        registers[SATURATION_HIGH] = (int) saturations >> 8;
        registers[SATURATION_LOW] = (int) saturations & 0xFF;
    }

    private Duration exposure() {
        return ChipUnits.EXPOSURE_STEP.multipliedBy((registers[EXPOSURE_HIGH] & 0x03) << 8 | registers[EXPOSURE_LOW]);
    }

    private Optional<Gain> gain(Channel channel) {
        return Gain.ofCode(registers[Registers.gain(channel)] & 0x0F);
    }

    private boolean isEnabled(Channel channel) {
        int bits = channel == Channel.CLEAR ? registers[ENABLE_CLEAR] : registers[ENABLE_OTHERS] >> channel.index();
        return (bits & 1) != 0;
    }

    private boolean isFlickerChannel(Channel channel) {
        return (registers[FLICKER] & (FLICKER_CHANNEL | FLICKER_ON)) == (channel.flickerCode() << 1 | FLICKER_ON);
    }

    private boolean isRouted(FlickerOutput output) {
        return (registers[FLICKER] & FLICKER_ROUTING) == output.routing
                && registers[GPIO1_DRIVER] == output.gpio1Driver
                && registers[GPIO1_SIGNAL] == output.gpio1Signal
                && registers[PINS] == output.pins;
    }
}
