package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The driver of an ST VD6283, for use by one thread. It starts with an exposure of 80 ms and every gain at 1.
 *
 * <p>Failures are {@link SensorException}s. A setting that the chip cannot take while it measures is refused with
 * {@link Reason#RUNNING}.
 */
public final class Vd6283 implements AutoCloseable {
    /** The I2C address, unless the board gives the chip another at power-up. */
    public static final int ADDRESS = 0x20;

    private static final Duration MIN_POLL_PERIOD = Duration.ofNanos(500_000);
    private static final Duration TIMEOUT_MARGIN = Duration.ofMillis(100);
    private static final Duration SATURATION_POLL_PERIOD = Duration.ofMillis(1);
    private static final int MAX_SATURATION_COUNT = 2;

    /** How light is measured. */
    public enum Mode {
        /** One reading; stop and start again for the next. */
        SINGLE_SHOT,
        /** The chip starts the next exposure only after a reading is fetched, so a reading fetched late is stale. */
        CONTINUOUS
    }

    private final I2cDevice device;
    private final Timebase time;
    private final OtpMemory otp;
    private final FlickerEngine engine;
    private final Gain[] gains = new Gain[Channel.values().length];
    private final Set<Channel> lightChannels = EnumSet.noneOf(Channel.class);
    private Optional<Channel> flickerChannel = Optional.empty();
    private Mode mode = Mode.SINGLE_SHOT;
    private Duration exposure = ChipUnits.EXPOSURE_STEP.multipliedBy(ChipUnits.EXPOSURE_STEPS_AT_RESET);
    private Duration interMeasurement = Duration.ZERO;
    private int pedestal = Registers.PEDESTAL_RECOMMENDED;
    private int enabled;
    private long waitingSince;
    private boolean readingPending;
    private boolean dark;
    private boolean diodesSwitched;
    private boolean usesOtp = true;
    private boolean closed;

    private Vd6283(I2cDevice device, Timebase time) {
        this.device = device;
        this.time = time;
        this.otp = PowerSequences.powerUp(device);
        this.engine = new FlickerEngine(device);
        Arrays.fill(gains, Gain.X1);
    }

    /** Checks the id, writing nothing if it is wrong, and initialises the chip. The caller closes the device. */
    public static Vd6283 open(I2cDevice device, Timebase time) {
        return new Vd6283(device, time);
    }

    /** The unique id of this part: fourteen hexadecimal digits. */
    public String uid() {
        return otp.uid();
    }

    public int deviceId() {
        return Registers.VD6283_ID;
    }

    public int revision() {
        return Registers.VD6283_REVISION;
    }

    /** The layout version of the factory calibration. */
    public int otpVersion() {
        return otp.version();
    }

    public Duration exposure() {
        requireOpen();
        return exposure;
    }

    /** Sets the exposure of all channels, and returns the one applied: 1.6 ms to 1636.8 ms in steps of 1.6 ms. */
    public Duration setExposure(Duration requested) {
        requireStopped(isMeasuring(), "set the exposure");
        int steps = Math.max(1, ChipUnits.steps(requested, ChipUnits.EXPOSURE_STEP, ChipUnits.MAX_EXPOSURE_STEPS));
        device.write(Registers.EXPOSURE_LOW, steps & 0xFF);
        device.write(Registers.EXPOSURE_HIGH, steps >> 8);
        exposure = ChipUnits.EXPOSURE_STEP.multipliedBy(steps);
        return exposure;
    }

    public Duration interMeasurement() {
        requireOpen();
        return ChipUnits.INTER_MEASUREMENT_STEP.multipliedBy(device.read(Registers.INTER_MEASUREMENT));
    }

    /** Sets the period of continuous mode, and returns the one applied: 0 to 5227.5 ms in steps of 20.5 ms. */
    public Duration setInterMeasurement(Duration requested) {
        requireStopped(isMeasuring(), "set the inter-measurement time");
        device.write(
                Registers.INTER_MEASUREMENT,
                ChipUnits.steps(requested, ChipUnits.INTER_MEASUREMENT_STEP, ChipUnits.MAX_INTER_MEASUREMENT_STEPS));
        interMeasurement = interMeasurement();
        return interMeasurement;
    }

    public Gain gain(Channel channel) {
        requireOpen();
        return gains[channel.index()];
    }

    /** Sets the gain nearest to a factor, and returns it. */
    public Gain setGain(Channel channel, double requested) {
        return setGain(channel, Gain.nearest(requested));
    }

    /** Sets the gain of a channel that is not in use, and returns it. */
    public Gain setGain(Channel channel, Gain gain) {
        requireStopped(inUse(channel), "set the gain of the " + channel.label() + " channel");
        device.write(Registers.gain(channel), gain.code());
        gains[channel.index()] = gain;
        return gain;
    }

    /** Takes a single shot of every channel that flicker is not using. */
    public Reading measure() {
        Set<Channel> free = EnumSet.allOf(Channel.class);
        flickerChannel.ifPresent(free::remove);
        return measure(free, Waiter.patient(time)).orElseThrow();
    }

    /**
     * Takes a single shot. After {@link #setDark} the first one is invalid, so it is discarded and another is taken.
     *
     * @return empty if the waiter cancelled the measurement; the chip is stopped in every case
     */
    public Optional<Reading> measure(Set<Channel> channels, Waiter waiter) {
        boolean discardFirst = diodesSwitched;
        start(Mode.SINGLE_SHOT, channels);
        Optional<Reading> reading;
        try {
            reading = await(waiter);
        } finally {
            stop();
        }
        return discardFirst && reading.isPresent() ? measure(channels, waiter) : reading;
    }

    /** Starts measuring light. Unless flicker is running, the last I2C write of this call starts the exposure. */
    public void start(Mode newMode, Set<Channel> channels) {
        requireStopped(isMeasuring(), "start another measurement");
        requireStopped(
                flickerChannel.isPresent() && channels.contains(flickerChannel.get()),
                "measure light on the flicker channel");
        if (channels.isEmpty()) {
            throw new IllegalArgumentException("name at least one channel to measure");
        }
        if (readingPending) {
            // The datasheet does not say that a stop discards a pending reading, which could be mistaken for the new
            // one.
            acknowledge();
        }
        mode = newMode;
        lightChannels.addAll(channels);
        enableChannelsInUse();
        // ST's driver halts the flicker engine around this write.
        flickerChannel.ifPresent(channel -> engine.setRunning(false));
        device.write(
                Registers.CONTROL,
                mode == Mode.CONTINUOUS ? Registers.CONTROL_CONTINUOUS : Registers.CONTROL_SINGLE_SHOT);
        waitingSince = time.nanos();
        readingPending = true;
        flickerChannel.ifPresent(channel -> engine.setRunning(true));
    }

    /** Fetches the reading, if there is one. If the chip has been reset, this fails with {@link Reason#RESET}. */
    public Optional<Reading> poll() {
        requireRunning(isMeasuring(), "light measurement");
        if ((device.read(Registers.STATUS) & Registers.STATUS_NOT_READY) != 0) {
            return Optional.empty();
        }
        Map<Channel, Reading.Count> counts = new EnumMap<>(Channel.class);
        for (Channel channel : lightChannels) {
            int[] data = device.read(Registers.data(channel), 3);
            Gain gain = gain(channel);
            int factor = usesOtp ? otp.factor(channel, gain) : OtpMemory.UNITY;
            counts.put(channel, Reading.Count.of(gain, data[0] << 16 | data[1] << 8 | data[2], factor));
        }
        checkNotReset();
        acknowledge();
        waitingSince = time.nanos();
        readingPending = mode == Mode.CONTINUOUS;
        diodesSwitched = false;
        return Optional.of(new Reading(exposure, counts, dark));
    }

    /**
     * Waits for the next reading, with a timeout derived from the exposure.
     *
     * @return empty if the waiter cancelled the wait
     */
    public Optional<Reading> await(Waiter waiter) {
        requireRunning(isMeasuring() && readingPending, "light measurement");
        Duration frame = exposure.plus(ChipUnits.READOUT);
        Duration longest = mode == Mode.CONTINUOUS ? frame.plus(interMeasurement) : frame;
        // The chip's clock may be 5 % slow; allow twice that. Duration.dividedBy would use BigDecimal, for every shot.
        Duration limit = longest.plusNanos(longest.toNanos() / 10).plus(TIMEOUT_MARGIN);
        Duration pause = frame.minusNanos(time.nanos() - waitingSince);
        while (waiter.pause(pause)) {
            boolean late = time.nanos() - waitingSince > limit.toNanos();
            Optional<Reading> reading = poll();
            if (reading.isPresent()) {
                return reading;
            }
            if (late) {
                checkNotReset();
                throw failure(Reason.TIMEOUT, "gave no reading in " + limit.toMillis() + " ms: check its 1.8 V supply");
            }
            pause = MIN_POLL_PERIOD.plus(longest.dividedBy(200));
        }
        return Optional.empty();
    }

    /** Stops measuring light. A flicker measurement continues. */
    public void stop() {
        requireRunning(isMeasuring(), "light measurement");
        lightChannels.clear();
        device.write(Registers.CONTROL, 0);
        enableChannelsInUse();
    }

    /** Routes one channel's flicker signal to a pin. Meanwhile only the other channels can measure light. */
    public void startFlicker(Channel channel, FlickerOutput output) {
        requireStopped(flickerChannel.isPresent(), "start flicker again");
        requireStopped(inUse(channel), "take flicker from the " + channel.label() + " channel");
        flickerChannel = Optional.of(channel);
        enableChannelsInUse();
        engine.start(channel, output);
    }

    public void stopFlicker() {
        requireRunning(flickerChannel.isPresent(), "flicker measurement");
        engine.stop();
        flickerChannel = Optional.empty();
        enableChannelsInUse();
    }

    /** How often the flicker channel has saturated since flicker was started. */
    public int saturationCount() {
        requireOpen();
        return engine.saturationCount();
    }

    /**
     * Sets the highest gain at which a channel's flicker does not saturate, by ST's search in four trials.
     *
     * @param trial the duration of each trial: the longest period expected, from 1 to 100 ms
     * @return the gain; empty, with the gain as it was, if the waiter cancelled the search
     */
    public Optional<Gain> autoGainFlicker(Channel channel, FlickerOutput output, Duration trial, Waiter waiter) {
        if (trial.compareTo(SATURATION_POLL_PERIOD) < 0 || trial.compareTo(Duration.ofMillis(100)) > 0) {
            throw new IllegalArgumentException("a trial lasts from 1 to 100 ms, not " + trial);
        }
        requireStopped(flickerChannel.isPresent(), "search for a flicker gain");
        Gain before = gain(channel);
        int code = Gain.X7_14.code();
        for (int stride : new int[] {4, 2, 1, 0}) {
            setGain(channel, Gain.ofCode(code).orElse(Gain.X66_67));
            startFlicker(channel, output);
            Optional<Boolean> saturated = saturatesWithin(trial, waiter);
            stopFlicker();
            if (saturated.isEmpty()) {
                setGain(channel, before);
                return Optional.empty();
            }
            code += saturated.get() ? Math.max(1, stride) : -stride;
        }
        return Optional.of(setGain(channel, Gain.ofCode(code).orElse(Gain.X66_67)));
    }

    public boolean isPedestalEnabled() {
        requireOpen();
        return (device.read(Registers.FLICKER) & Registers.FLICKER_NO_PEDESTAL) == 0;
    }

    /** Switches the pedestal, an offset that helps the flicker engine in very dim light. It is initially on. */
    public void setPedestalEnabled(boolean on) {
        requireStopped(flickerChannel.isPresent(), "switch the pedestal");
        Registers.update(
                device, Registers.FLICKER, Registers.FLICKER_NO_PEDESTAL, on ? 0 : Registers.FLICKER_NO_PEDESTAL);
    }

    public int pedestal() {
        requireOpen();
        return device.read(Registers.PEDESTAL) & Registers.PEDESTAL_MASK;
    }

    /** Sets the height of the pedestal, from 0 to 7. It starts at 3, as ST recommends. */
    public void setPedestal(int height) {
        requireStopped(flickerChannel.isPresent(), "set the pedestal");
        if (height < 0 || height > Registers.PEDESTAL_MASK) {
            throw new IllegalArgumentException("the pedestal is from 0 to 7, not " + height);
        }
        device.write(Registers.PEDESTAL, height);
        pedestal = height;
    }

    public boolean isDark() {
        requireOpen();
        return dark;
    }

    /** Switches {@link Channel#VISIBLE} to two covered diodes, or back. The next reading of it is invalid. */
    public void setDark(boolean on) {
        requireStopped(isBusy(), "switch the dark channel");
        device.write(Registers.diodes(Channel.VISIBLE), on ? Registers.DIODES_COVERED : Registers.DIODES_VISIBLE);
        diodesSwitched |= on != dark;
        dark = on;
    }

    /** The current that the chip can sink on SDA, in milliamperes. */
    public int sdaDrive() {
        requireOpen();
        return 4 * ((device.read(Registers.SDA_DRIVE) & Registers.SDA_DRIVE_MASK) + 1);
    }

    /** Sets the current on SDA: 4, 8, 12, 16 or 20 mA. It starts at 8. */
    public void setSdaDrive(int milliamperes) {
        requireStopped(isBusy(), "set the SDA drive");
        boolean supported = milliamperes >= 4 && milliamperes <= 20 && milliamperes % 4 == 0;
        if (!supported) {
            throw new IllegalArgumentException("the SDA drive is 4, 8, 12, 16 or 20 mA, not " + milliamperes);
        }
        Registers.update(device, Registers.SDA_DRIVE, Registers.SDA_DRIVE_MASK, milliamperes / 4 - 1);
    }

    public boolean isOtpEnabled() {
        requireOpen();
        return usesOtp;
    }

    /** Switches the factory's oscillator trims and channel corrections. They are initially on. */
    public void setOtpEnabled(boolean on) {
        requireStopped(isBusy(), "switch the factory calibration");
        PowerSequences.trim(device, on ? Optional.of(otp) : Optional.empty());
        usesOtp = on;
    }

    /** Stops all measurements and leaves the chip idle. A second call does nothing. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            PowerSequences.powerDown(device);
        }
    }

    /** Fails if registers hold their documented reset values. A reset chip reports "ready" and returns zeros. */
    void checkNotReset() {
        if (pedestal() != Registers.PEDESTAL_AT_RESET) {
            return;
        }
        // If the caller chose the pedestal's reset value, a gain register decides: the driver never writes code 0.
        if (pedestal != Registers.PEDESTAL_AT_RESET || device.read(Registers.gain(Channel.RED)) == 0) {
            throw failure(Reason.RESET, "has lost its settings: check its 1.8 V supply, and open it again");
        }
    }

    private Optional<Boolean> saturatesWithin(Duration trial, Waiter waiter) {
        for (long left = trial.toMillis(); left > 0; left--) {
            if (!waiter.pause(SATURATION_POLL_PERIOD)) {
                return Optional.empty();
            }
            if (saturationCount() > MAX_SATURATION_COUNT) {
                return Optional.of(true);
            }
        }
        return Optional.of(false);
    }

    private void acknowledge() {
        device.write(Registers.STATUS, Registers.STATUS_ACKNOWLEDGE);
        device.write(Registers.STATUS, 0);
    }

    private void enableChannelsInUse() {
        int wanted = flickerChannel.isPresent() ? 1 << flickerChannel.get().index() : 0;
        for (Channel channel : lightChannels) {
            wanted |= 1 << channel.index();
        }
        int clear = 1 << Channel.CLEAR.index();
        if (wanted % clear != enabled % clear) {
            device.write(Registers.ENABLE_OTHERS, wanted % clear);
        }
        if (wanted / clear != enabled / clear) {
            device.write(Registers.ENABLE_CLEAR, wanted / clear);
        }
        enabled = wanted;
    }

    private boolean isMeasuring() {
        return !lightChannels.isEmpty();
    }

    private boolean isBusy() {
        return isMeasuring() || flickerChannel.isPresent();
    }

    private boolean inUse(Channel channel) {
        return lightChannels.contains(channel) || flickerChannel.equals(Optional.of(channel));
    }

    private void requireStopped(boolean running, String action) {
        requireOpen();
        if (running) {
            throw failure(Reason.RUNNING, "is measuring: stop it before you " + action);
        }
    }

    private void requireRunning(boolean running, String measurement) {
        requireOpen();
        if (!running) {
            throw failure(Reason.NOT_RUNNING, "has no " + measurement + " under way: start one first");
        }
    }

    private void requireOpen() {
        if (closed) {
            throw failure(Reason.CLOSED, "has been closed: open it again");
        }
    }

    private SensorException failure(Reason reason, String problem) {
        return new SensorException(reason, "the VD6283 at " + device.location() + " " + problem);
    }
}
