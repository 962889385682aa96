package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.server.Refusal;
import dev.luxd.server.backend.BusTrace;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Runs one sensor. Only the thread that calls {@link #run} touches the bus; other threads listen to the published state
 * and queue changes of settings.
 */
public final class Sampler implements Runnable {
    /** An idle time this long is worth using for flicker even if it does not directly follow a frame. */
    private static final Duration LONG_IDLE_TIME = Duration.ofMillis(500);

    /** How much a thread's late wake-up may shorten the idle time after a frame. */
    private static final Duration WAKE_UP_JITTER = Duration.ofMillis(3);

    private final SensorConfig config;
    private final SamplerEnvironment environment;
    private final SensorLog log;
    private final BusTrace trace;
    private final HangDetector hangDetector;
    private final SamplerWaiter waiter;
    private final SensorStatePublisher publisher;
    private final SensorConnector connector;
    private final FrameSchedule frames;
    private final FlickerSchedule flicker;
    private final SettingsChangeQueue changes;
    private final Optional<AutoRange> autoRange;
    private volatile boolean stopping;
    private boolean lastStepChangedSettings;

    /** A sampler in real time, which starts with the given settings. */
    public Sampler(SensorConfig config, SensorBackend backend, Values settings, SettingsStore store) {
        this(config, backend, settings, store, SamplerEnvironment.system(config.id()));
    }

    Sampler(
            SensorConfig config,
            SensorBackend backend,
            Values settings,
            SettingsStore store,
            SamplerEnvironment environment) {
        this.config = config;
        this.environment = environment;
        this.log = new SensorLog(config.id(), environment);
        this.trace = new BusTrace(environment.clock());
        this.hangDetector = new HangDetector(environment.time());
        this.waiter = new SamplerWaiter(environment, hangDetector);
        this.publisher = new SensorStatePublisher(settings, log);
        this.connector = new SensorConnector(backend, trace, hangDetector, environment.time());
        this.frames = new FrameSchedule(environment.time());
        this.flicker = new FlickerSchedule(config.flickerEvery(), environment, publisher);
        this.changes = new SettingsChangeQueue(config.settings(), store, environment, publisher, waiter);
        this.autoRange = config.settings().ranged().isEmpty()
                ? Optional.empty()
                : Optional.of(new AutoRange(config.type().description()));
    }

    public SensorConfig config() {
        return config;
    }

    public BusTrace trace() {
        return trace;
    }

    /**
     * Gives the listener the state now, and each new one before a change is acknowledged. Listeners run on the sensor's
     * thread, so they must not block.
     */
    public void addListener(Consumer<SensorState> listener) {
        publisher.addListener(listener);
    }

    /**
     * Applies and stores checked values, all or none.
     *
     * @param precondition runs just before, with no other change in between; it may throw a {@link Refusal}
     * @return all settings after the change, or a {@link Refusal}
     */
    public CompletableFuture<Values> change(Values request, Runnable precondition) {
        return changes.offer(request, precondition);
    }

    /** Withdraws the flicker result, and measures again at once. */
    public void remeasureFlicker() {
        flicker.requestRestart();
        waiter.wake();
    }

    /** Call this regularly from another thread: a sensor's own thread cannot report that it hangs. */
    public void checkForHang() {
        if (hangDetector.detectsHang()) {
            fail("the bus has hung: a transfer has not returned for " + HangDetector.TIMEOUT.toSeconds() + " s");
        }
    }

    /** Makes {@link #run} power the sensor down and return. */
    public void stop() {
        stopping = true;
        waiter.wake();
    }

    @Override
    public void run() {
        while (!stopping) {
            step();
        }
        changes.refuseAll("the server is stopping");
        connector.close(log);
    }

    /** Does the most urgent task, or waits until there is one. */
    void step() {
        try {
            prepareSensor();
            doMostUrgentTask();
        } catch (SensorException fault) {
            recoverFrom(fault);
        } catch (RuntimeException bug) {
            log.bug(bug);
            recoverFrom(bug);
        }
    }

    /** Sees to it that the sensor is open and has the settings that are in force. */
    private void prepareSensor() {
        boolean settingsChanged = changes.finishStoredChange();
        if (!connector.isOpen()) {
            connector.open(settings());
            frames.restart();
        }
        // Configuring a sensor also drops the flicker measurement that is under way.
        if (flicker.restartIfRequested() || settingsChanged) {
            connector.sensor().configure(settings());
        }
        boolean clientsAwaitFrame = publisher.state().frame() instanceof Outcome.Pending<?>;
        if (clientsAwaitFrame && !frames.isDue()) {
            frames.restart();
        }
    }

    private void doMostUrgentTask() {
        boolean framesStarved = lastStepChangedSettings && frames.isLongOverdue();
        lastStepChangedSettings = false;
        if (framesStarved) {
            takeFrame(waiter.unless(() -> stopping));
        } else if (changes.hasNext()) {
            lastStepChangedSettings = true;
            trace.event("changing settings");
            changes.applyNext(connector.sensor());
        } else if (frames.isDue()) {
            takeFrame(interruptibleWaiter());
        } else if (flicker.isDue() && frames.untilDue().compareTo(LONG_IDLE_TIME) >= 0) {
            measureFlickerUntilNextFrame();
        } else {
            idleUntilDue();
        }
    }

    private void takeFrame(Waiter frameWaiter) {
        Deadline start = Deadline.now(environment.time());
        Optional<Frame> frame = connector.sensor().measure(frameWaiter);
        if (frame.isEmpty()) {
            return;
        }
        boolean needsRetake = publishAndRange(frame.get());
        if (needsRetake) {
            frames.restart();
            return;
        }
        frames.advance(start, SensorSettings.interval(settings()));
        if (flicker.isDue() && hasUsualIdleTime()) {
            measureFlickerUntilNextFrame();
        }
    }

    /**
     * Publishes a frame, and sets the range for the next. True if the next should follow at once: this one is saturated,
     * or was the first and taken in an unsuitable range.
     */
    private boolean publishAndRange(Frame frame) {
        if (hangDetector.clearHang()) {
            throw new SensorException(SensorException.Reason.TIMEOUT, "the bus hung during a frame");
        }
        SensorState before = publisher.state();
        Values next = nextRange(before.settings(), frame);
        SensorState.Measured<Values> measured = new SensorState.Measured<>(
                config.withDerivedFields(frame.values()),
                environment.clock().instant(),
                config.settings().period(next));
        publisher.update(state -> state.withFrame(connector.identity(), measured, next));
        connector.noteFrame();
        if (before.failed()) {
            trace.event("recovered");
        }
        if (next.equals(before.settings())) {
            return false;
        }
        connector.sensor().configure(next);
        return before.frame().known().isEmpty() || frame.values().isOn(Field.SATURATED);
    }

    private Values nextRange(Values settings, Frame frame) {
        return settings.isOn(SensorSettings.AUTO)
                ? autoRange.orElseThrow().next(settings, frame, SensorSettings.interval(settings))
                : settings;
    }

    /**
     * False after a late frame. A flicker meter that is given too little time measures in one piece, which would delay
     * the following frames too.
     */
    private boolean hasUsualIdleTime() {
        Duration usual =
                SensorSettings.interval(settings()).minus(config.settings().frameTime(settings()));
        return frames.untilDue().compareTo(usual.multipliedBy(3).dividedBy(4).minus(WAKE_UP_JITTER)) >= 0;
    }

    private void measureFlickerUntilNextFrame() {
        flicker.measure(connector.sensor(), frames.untilDue(), interruptibleWaiter());
        boolean unfinished = flicker.isDue();
        if (unfinished) {
            // The meter has used all of this idle time that it can.
            interruptibleWaiter().pause(frames.untilDue());
        }
    }

    private void idleUntilDue() {
        connector.checkPresenceIfDue();
        Duration untilFrame = frames.untilDue();
        Duration idle = Collections.min(
                List.of(untilFrame, flicker.untilDue().orElse(untilFrame), SensorConnector.PRESENCE_CHECK_PERIOD));
        Optional<Frame> thresholdCrossed = connector.sensor().idle(idle, interruptibleWaiter());
        if (thresholdCrossed.isPresent() && publishAndRange(thresholdCrossed.get())) {
            frames.restart();
        }
    }

    /** After a first fault the sensor is reopened at once, and clients notice nothing. After a second it has failed. */
    private void recoverFrom(RuntimeException fault) {
        String reason = SensorLog.reasonFor(fault);
        trace.event("fault: " + reason);
        connector.close(log);
        hangDetector.clearHang();
        Duration delay = connector.noteFault();
        if (!delay.isZero()) {
            fail(reason);
            waiter.unless(() -> stopping).pause(delay);
        }
    }

    private void fail(String reason) {
        publisher.update(state -> state.withFailure(reason));
        flicker.requestRestart();
        changes.refuseAll(reason);
    }

    private Waiter interruptibleWaiter() {
        return waiter.unless(this::shouldInterruptWait);
    }

    private boolean shouldInterruptWait() {
        return stopping || changes.hasNext() || changes.hasStoredChange() || flicker.isRestartRequested();
    }

    private Values settings() {
        return publisher.state().settings();
    }
}
