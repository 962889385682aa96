package dev.luxd.server.backend;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.iio.IioLightDevice;
import dev.luxd.sensors.iio.IioLightFinder;
import dev.luxd.sensors.iio.IioLightSensor;
import dev.luxd.sensors.iio.IioTrace;
import dev.luxd.sensors.iio.description.IioSelector;
import org.jspecify.annotations.Nullable;

/**
 * Reads a light sensor through its kernel driver, and looks for the device afresh at each opening. Reads are not announced
 * to the {@link TransferListener}: they may rightly take several seconds, which for an I2C transfer would be a hang.
 */
public final class IioBackend implements SensorBackend {
    private final IioLightFinder finder;
    private final IioSelector selector;
    private final Timebase time;
    private @Nullable String firstFound;

    public IioBackend(IioLightFinder finder, IioSelector selector, Timebase time) {
        this.finder = finder;
        this.selector = selector;
        this.time = time;
    }

    @Override
    public SensorConnection open(BusTrace trace, TransferListener listener) {
        IioLightDevice device = finder.find(selector);
        refuseRenumbered(device);
        trace.event("found " + device.name() + " at " + device.folder());
        return new IioConnection(new IioLightSensor(device, new TraceAdapter(trace), time));
    }

    /** The kernel gives a free number to the next device that is bound, so a numbered folder can come to mean another. */
    private void refuseRenumbered(IioLightDevice device) {
        boolean byNumber = selector instanceof IioSelector.Folder folder && folder.isNumbered();
        String found = device.name() + "@" + device.parent();
        if (firstFound == null) {
            firstFound = found;
        } else if (byNumber && !found.equals(firstFound)) {
            throw new SensorException(
                    SensorException.Reason.WRONG_CHIP,
                    "%s is now %s, and no longer %s: name the device, since its number can change"
                            .formatted(selector, found, firstFound));
        }
    }

    private record TraceAdapter(BusTrace trace) implements IioTrace {
        @Override
        public void read(String file, String result) {
            trace.fileRead(file, result);
        }

        @Override
        public void remark(String text) {
            trace.event(text);
        }
    }

    private record IioConnection(IioLightSensor sensor) implements SensorConnection {
        @Override
        public void checkPresence() {
            sensor.checkPresence();
        }

        @Override
        public void close() {
            sensor.close();
        }
    }
}
