package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.backend.BusTrace;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.backend.SensorConnection;
import dev.luxd.server.backend.TransferListener;
import dev.luxd.server.text.Messages;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Keeps a sensor open: opens it when it is needed, checks that it is still there, and paces the attempts after faults. */
final class SensorConnector implements TransferListener {
    /** If frames are further apart than this, the sensor is checked in between, so that its loss is noticed. */
    static final Duration PRESENCE_CHECK_PERIOD = Duration.ofSeconds(10);

    private static final Duration FIRST_RETRY_DELAY = Duration.ofMillis(250);
    private static final int MAX_RETRY_DOUBLINGS = 3;

    private final SensorBackend backend;
    private final BusTrace trace;
    private final HangDetector hangDetector;
    private final Timebase time;
    private final AtomicReference<FaultCounts> newFaults = new AtomicReference<>(FaultCounts.NONE);
    private @Nullable SensorConnection connection;
    private @Nullable Sensor sensor;
    private Values identity = Values.NONE;
    private Deadline presenceCheck;
    private int faultsInARow;

    SensorConnector(SensorBackend backend, BusTrace trace, HangDetector hangDetector, Timebase time) {
        this.backend = backend;
        this.trace = trace;
        this.hangDetector = hangDetector;
        this.time = time;
        this.presenceCheck = Deadline.now(time);
    }

    boolean isOpen() {
        return connection != null;
    }

    /** Opens the sensor and gives it these settings. If that fails, {@link #close} must still be called. */
    void open(Values settings) {
        hangDetector.noteProgress();
        trace.event("opening");
        connection = backend.open(trace, this);
        sensor = new CalibratedSensor(connection.sensor());
        sensor().configure(settings);
        identity = sensor().identity();
    }

    Sensor sensor() {
        return Objects.requireNonNull(sensor);
    }

    /** What the open sensor says of itself, such as its serial number. */
    Values identity() {
        return identity;
    }

    void checkPresenceIfDue() {
        if (presenceCheck.hasPassed()) {
            Objects.requireNonNull(connection).checkPresence();
            presenceCheck = Deadline.in(PRESENCE_CHECK_PERIOD, time);
        }
    }

    /** The sensor has given a frame, so it works. */
    void noteFrame() {
        faultsInARow = 0;
        presenceCheck = Deadline.in(PRESENCE_CHECK_PERIOD, time);
    }

    /** Counts a fault, and gives the time to wait before opening the sensor again: zero after the first in a row. */
    Duration noteFault() {
        faultsInARow++;
        if (faultsInARow == 1) {
            newFaults.accumulateAndGet(FaultCounts.REOPENING, FaultCounts::plus);
        }
        return faultsInARow == 1
                ? Duration.ZERO
                : FIRST_RETRY_DELAY.multipliedBy(1L << Math.min(faultsInARow - 2, MAX_RETRY_DOUBLINGS));
    }

    /** The retries and reopenings since this was last called. For any thread. */
    FaultCounts takeNewFaults() {
        return newFaults.getAndSet(FaultCounts.NONE);
    }

    @Override
    public void transferStarted() {
        hangDetector.noteTransferStart();
    }

    @Override
    public void transferEnded() {
        hangDetector.noteProgress();
    }

    @Override
    public void transferRepeated() {
        newFaults.accumulateAndGet(FaultCounts.RETRY, FaultCounts::plus);
    }

    /** Powers the sensor down, if it is open. A faulty one may fail to; it counts as closed all the same. */
    void close(SensorLog log) {
        SensorConnection open = connection;
        connection = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (SensorException e) {
            trace.event("could not power down: " + Messages.why(e));
        } catch (RuntimeException bug) {
            log.bug(bug);
        }
    }
}
