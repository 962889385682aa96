package dev.luxd.sensors.iio;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.iio.description.IioLightType;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A light sensor behind a kernel driver. It only reads, and keeps no file open. A chip that runs freely gives its last
 * result, so a frame's exposure may have begun before {@link #measure} was called.
 *
 * <p>Not API: public only for the server.
 */
public final class IioLightSensor implements Sensor {
    private static final Field DRIVER = new Field("driver", Unit.NONE);
    private static final Field DEVICE = new Field("device", Unit.NONE);
    private static final Field LABEL = new Field("label", Unit.NONE);
    private static final int MAX_ATTEMPTS = 4;

    /** Assumed after a change of settings, for a driver that does not state its exposure. */
    private static final double UNKNOWN_EXPOSURE_SECONDS = 0.8;

    /** Bounds a wait, whatever a driver states. */
    private static final double MAX_WAIT_SECONDS = 5;

    private final IioLightDevice device;
    private final KernelDriver driver;
    private final AttributeReader.FileSource source;
    private final IioTrace trace;
    private final Timebase time;
    private @Nullable DriverSettings settings;
    private long freshFromNanos;

    public IioLightSensor(IioLightDevice device, IioTrace trace, Timebase time) {
        this(device, AttributeReader::readOnce, trace, time);
    }

    IioLightSensor(IioLightDevice device, AttributeReader.FileSource source, IioTrace trace, Timebase time) {
        this.device = device;
        this.driver = KernelDriver.named(device.name());
        this.source = source;
        this.trace = trace;
        this.time = time;
        this.freshFromNanos = time.nanos();
    }

    @Override
    public Values identity() {
        Values values = Values.NONE
                .with(DRIVER, device.name())
                .with(DEVICE, device.folder().toString());
        return device.label().map(label -> values.with(LABEL, label)).orElse(values);
    }

    /** There is nothing to set. */
    @Override
    public void configure(Values unused) {}

    @Override
    public Optional<Frame> measure(Waiter waiter) {
        AttributeReader reader = new AttributeReader(device, source, trace, waiter);
        try {
            for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
                Optional<Values> values = measureIfSettled(reader);
                if (values.isPresent()) {
                    return Optional.of(new Frame(values.get(), Map.of()));
                }
            }
        } catch (AttributeReader.Cancelled e) {
            return Optional.empty();
        }
        throw new SensorException(
                Reason.BUSY, "the settings of " + device.name() + " keep changing: another program is using it");
    }

    /** Throws a {@link SensorException} if the device has gone, or another has taken its folder. It calls no driver. */
    public void checkPresence() {
        try {
            if (!IioLightDevice.at(device.folder()).equals(device)) {
                throw new SensorException(Reason.RESET, "the IIO device " + device.name() + " has been replaced");
            }
        } catch (IOException e) {
            throw new SensorException(
                    Reason.NO_DEVICE_NODE, "the IIO device " + device.name() + " has gone: its driver was unbound", e);
        }
    }

    @Override
    public void close() {}

    /** Empty if the settings are new. A driver scales an old count by a new setting, so such a count is not used. */
    private Optional<Values> measureIfSettled(AttributeReader reader) {
        reader.pause(Duration.ofNanos(freshFromNanos - time.nanos()));
        long start = time.nanos();
        DriverSettings before = DriverSettings.read(reader, driver);
        if (noteIfNew(before)) {
            return Optional.empty();
        }
        Values values = new LightMeasurement(reader, driver, before).take();
        freshFromNanos = start + Math.max(IioLightType.MIN_PERIOD.toNanos(), nanos(refreshSeconds(before)));
        checkPresence();
        return noteIfNew(DriverSettings.read(reader, driver)) ? Optional.empty() : Optional.of(values);
    }

    private boolean noteIfNew(DriverSettings current) {
        DriverSettings last = settings;
        if (current.equals(last)) {
            return false;
        }
        settings = current;
        // A driver that has only just been bound has no result yet.
        double wait = refreshSeconds(current);
        if (last != null) {
            trace.remark("the driver's settings have changed");
            wait = settlingSeconds(last) + settlingSeconds(current);
        }
        freshFromNanos = time.nanos() + nanos(wait);
        return true;
    }

    private double refreshSeconds(DriverSettings with) {
        return driver.refreshSeconds(with.exposure().orElse(0.0));
    }

    private double settlingSeconds(DriverSettings with) {
        return Math.max(refreshSeconds(with), with.exposure().orElse(UNKNOWN_EXPOSURE_SECONDS));
    }

    private static long nanos(double seconds) {
        return Math.round(Math.min(seconds, MAX_WAIT_SECONDS) * 1e9);
    }
}
