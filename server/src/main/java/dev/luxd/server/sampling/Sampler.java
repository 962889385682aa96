package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.server.Refusal;
import dev.luxd.server.Threads;
import dev.luxd.server.backend.BusTrace;
import dev.luxd.server.backend.I2cConnection;
import dev.luxd.server.backend.TracingI2cDevice;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import dev.luxd.server.text.Messages;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs one sensor. Only the thread that calls {@link #run} touches the bus; other threads read the published state and
 * queue changes.
 */
public final class Sampler implements Runnable {

    private static final long FIRST_RETRY = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long LAST_RETRY = TimeUnit.SECONDS.toNanos(2);
    /** With no transfer and no announced pause for this long, the thread is taken to hang in the bus driver. */
    private static final Duration HUNG = Duration.ofSeconds(3);
    /** Changes call a frame off, but a run of them cannot put it off for longer than this. */
    private static final long STARVED = TimeUnit.SECONDS.toNanos(1);
    /** A gap that is worth giving to the flicker meter even when it does not follow a frame. */
    private static final long LONG_GAP = TimeUnit.MILLISECONDS.toNanos(500);
    /** How much less idle time than expected still counts as a whole gap. */
    private static final long JITTER = TimeUnit.MILLISECONDS.toNanos(3);

    /** Between frames that are further apart, the chip is asked for its id, so that its loss is noticed. */
    private static final long ROLL_CALL = TimeUnit.SECONDS.toNanos(10);

    private final SensorConfig plan;
    private final Timebase time;
    private final Clock clock;
    private final SamplerWaiter pauses;
    private final AutoRange ranging;
    private final BusTrace trace;
    private final SensorStatePublisher board;
    private final FlickerSchedule flicker;
    private final SettingsChangeQueue changes;
    private volatile boolean stopping;

    private @Nullable I2cConnection connection;
    private int faults;
    private long frameDue;
    private long heardAt;
    private boolean justChanged;

    /** A sampler in real time. */
    public Sampler(SensorConfig plan, Values settings, SettingsStore store) {
        this(
                plan,
                settings,
                store,
                Executors.newCachedThreadPool(Threads.named("state-" + plan.id())),
                Timebase.SYSTEM,
                Clock.systemUTC(),
                LockSupport::parkNanos);
    }

    Sampler(
            SensorConfig plan,
            Values settings,
            SettingsStore store,
            Executor disk,
            Timebase time,
            Clock clock,
            LongConsumer park) {
        this.plan = plan;
        this.time = time;
        this.clock = clock;
        this.pauses = new SamplerWaiter(time, park);
        this.ranging = new AutoRange(plan.controls().chip().description());
        this.trace = new BusTrace(clock);
        this.board = new SensorStatePublisher(plan.id(), settings, trace);
        this.flicker = new FlickerSchedule(plan.flickerEvery(), time, clock, board);
        this.changes = new SettingsChangeQueue(plan.controls(), store, disk, board, pauses, time);
    }

    public SensorConfig plan() {
        return plan;
    }

    public BusTrace trace() {
        return trace;
    }

    /** Gives the listener the state now and after every change, before that change is acknowledged. */
    public void listen(Consumer<SensorState> listener) {
        board.listen(listener);
    }

    /**
     * Applies and stores checked values, all or none.
     *
     * @param precondition runs just before, with no other change between; it may throw a {@link Refusal}
     * @return all settings after the change, or a {@link Refusal}
     */
    public CompletableFuture<Values> change(Values request, Runnable precondition) {
        return changes.offer(request, precondition);
    }

    /** Measures flicker again at once; until then there is no result. */
    public void remeasureFlicker() {
        flicker.outdate();
        pauses.wake();
    }

    /** Call this now and then from another thread: a hung sensor cannot report itself. */
    public void checkForHang() {
        if (pauses.silentFor(HUNG)) {
            fail("the bus has hung: a transfer has not returned for " + HUNG.toSeconds() + " s");
        }
    }

    /** Makes {@link #run} power the chip down and return. */
    public void stop() {
        stopping = true;
        pauses.wake();
    }

    @Override
    public void run() {
        while (!stopping) {
            step();
        }
        changes.abandonAll("the server is stopping");
        disconnect();
    }

    /** Does the next thing that is due. */
    void step() {
        try {
            boolean savedLate = changes.finish();
            I2cConnection open = connection == null ? connect() : connection;
            if (flicker.takeOutdated() || savedLate) {
                open.sensor().configure(settings());
            }
            if (board.state().frame() instanceof Outcome.Pending<?>) {
                frameDue = Math.min(frameDue, time.nanos());
            }
            long idle = frameDue - time.nanos();
            long untilFlicker = flicker.untilDue();
            boolean starved = justChanged && idle < -STARVED;
            justChanged = changes.areWaiting() && !starved;
            if (justChanged) {
                trace.event("changing settings");
                changes.begin(open.sensor());
            } else if (idle <= 0) {
                takeFrame(open, starved);
            } else if (untilFlicker <= 0 && idle >= LONG_GAP) {
                spendOnFlicker(open.sensor());
            } else {
                rest(open, untilFlicker > 0 ? Math.min(idle, untilFlicker) : idle);
            }
        } catch (RuntimeException e) {
            recover(Messages.why(e));
        }
    }

    private void rest(I2cConnection open, long nanos) {
        if (time.nanos() - heardAt >= ROLL_CALL) {
            // Only that it answers matters here; a chip that was reset meanwhile shows at the next frame.
            plan.controls().chip().identifies(open.wiring().i2c());
            heardAt = time.nanos();
        }
        Optional<Frame> early =
                open.sensor().idle(Duration.ofNanos(Math.min(nanos, ROLL_CALL)), pauses.until(this::wanted));
        if (early.isPresent() && publish(open, early.get())) {
            frameDue = time.nanos();
        }
    }

    private I2cConnection connect() {
        pauses.progress();
        trace.event("opening");
        I2cConnection open = I2cConnection.open(
                plan, settings(), device -> new TracingI2cDevice(device, trace, pauses::progress), time);
        connection = open;
        frameDue = time.nanos();
        return open;
    }

    private void takeFrame(I2cConnection open, boolean starved) {
        long start = time.nanos();
        Optional<Frame> frame = open.sensor().measure(pauses.until(starved ? () -> stopping : this::wanted));
        if (frame.isEmpty()) {
            return;
        }
        boolean again = publish(open, frame.get());
        long interval = SensorSettings.interval(settings()).toNanos();
        frameDue = Math.max(time.nanos(), again ? start : (start - frameDue < interval ? frameDue : start) + interval);
        // A gap that is short only because this frame came late would make the meter hold up the next ones.
        long usualGap = interval - plan.controls().frameTime(settings()).toNanos();
        if (!again && flicker.untilDue() <= 0 && frameDue - time.nanos() >= usualGap * 3 / 4 - JITTER) {
            spendOnFlicker(open.sensor());
        }
    }

    private void spendOnFlicker(Sensor sensor) {
        Waiter waiter = pauses.until(this::wanted);
        flicker.work(sensor, Duration.ofNanos(Math.max(0, frameDue - time.nanos())), waiter);
        if (flicker.untilDue() <= 0) {
            // Unfinished: the meter has used as much of this gap as it can.
            waiter.pause(Duration.ofNanos(frameDue - time.nanos()));
        }
    }

    /** Publishes a frame and ranges for the next; true if this one is too far out of range to stand for an interval. */
    private boolean publish(I2cConnection open, Frame frame) {
        if (pauses.takeSilence()) {
            throw new SensorException(SensorException.Reason.TIMEOUT, "the bus hung during a frame");
        }
        boolean first = board.state().frame().known().isEmpty();
        Values used = settings();
        Values next = used.isOn(SensorSettings.AUTO) ? ranging.next(used, frame, SensorSettings.interval(used)) : used;
        Duration period = plan.controls().period(next);
        board.update(state -> state.withFrame(
                open.identity(), new SensorState.Measured<>(frame.values(), clock.instant(), period), next));
        faults = 0;
        heardAt = time.nanos();
        if (next.equals(used)) {
            return false;
        }
        open.sensor().configure(next);
        return first || frame.values().isOn(Field.SATURATED);
    }

    /** The first fault is met by opening the chip again at once, which observers do not notice. */
    private void recover(String reason) {
        trace.event("fault: " + reason);
        disconnect();
        pauses.takeSilence();
        if (++faults > 1) {
            fail(reason);
            long delay = Math.min(LAST_RETRY, FIRST_RETRY << Math.min(faults - 2, 8));
            pauses.until(() -> stopping).pause(Duration.ofNanos(delay));
        }
    }

    private void fail(String reason) {
        board.update(state -> state.withFailure(reason));
        flicker.outdate();
        changes.abandonAll(reason);
    }

    private void disconnect() {
        if (connection != null) {
            connection.close().ifPresent(e -> trace.event("could not power down: " + Messages.why(e)));
            connection = null;
        }
    }

    private boolean wanted() {
        return stopping || changes.areWaiting() || changes.haveBeenSaved() || flicker.isOutdated();
    }

    private Values settings() {
        return board.state().settings();
    }
}
