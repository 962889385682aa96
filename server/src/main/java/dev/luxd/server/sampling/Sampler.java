package dev.luxd.server.sampling;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.flicker.Flicker;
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

    private final SensorConfig config;
    private final SamplerEnvironment environment;
    private final SensorLog log;
    private final BusTrace trace;
    private final HangDetector hangDetector;
    private final SamplerWaiter waiter;
    private final SensorStatePublisher publisher;
    private final SensorConnector connector;
    private final FrameSchedule frames;
    private final FlickerRequests flickerRequests;
    private final FlickerSchedule flicker;
    private final SettingsChangeQueue changes;
    private final RangeControl range;
    private final ClockStepDetector clockSteps;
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
        this.flickerRequests = new FlickerRequests(environment.time());
        this.flicker = new FlickerSchedule(config.flickerEvery(), environment, publisher, flickerRequests);
        this.changes = new SettingsChangeQueue(config.settings(), store, environment, publisher, waiter);
        this.range = new RangeControl(config.settings(), environment.time());
        this.clockSteps = new ClockStepDetector(environment.time(), environment.clock());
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

    /**
     * Measures flicker now, on a sensor that is configured to measure it. The last result stays until the new one is
     * published.
     *
     * @return a result that began after this call, or a {@link Refusal}
     */
    public CompletableFuture<SensorState.Measured<Flicker>> measureFlicker() {
        CompletableFuture<SensorState.Measured<Flicker>> result = flickerRequests.add();
        if (publisher.state().health() instanceof Outcome.Failed<Values> failure) {
            flickerRequests.refuseAll(failure.reason());
        }
        waiter.wake();
        return result;
    }

    /** Withdraws the flicker result, and measures again at once. */
    public void remeasureFlicker() {
        flicker.requestRestart();
        waiter.wake();
    }

    /** Looks for a hang and for a step of the clock. Call it regularly, from one thread other than the sensor's. */
    public void checkHealth() {
        hangDetector.check().ifPresent(this::fail);
        log.summariseIfDue(publisher.state());
        flickerRequests.refuseOverdue();
        clockSteps.check().ifPresent(step -> {
            // The results are withdrawn, and not given new times: if the step was a suspend, they really are that old.
            trace.event("the clock has moved by " + step.toSeconds() + " s");
            publisher.update(SensorState::withoutFrame);
            remeasureFlicker();
        });
    }

    /** Makes {@link #run} power the sensor down and return. */
    public void stop() {
        stopping = true;
        waiter.wake();
    }

    @Override
    public void run() {
        log.noteIfRangingIsOff(settings());
        while (!stopping) {
            step();
        }
        changes.refuseAll("the server is stopping");
        flickerRequests.refuseAll("the server is stopping");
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
            log.opened(connector.sensor());
            frames.restart();
        }
        flicker.restartIfRequested(connector.sensor());
        if (settingsChanged) {
            connector.sensor().configure(settings());
        }
        if (publisher.state().frame() instanceof Outcome.Pending<?>) {
            frames.makeDue();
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
        if (frame.isEmpty() || !checkAndPublish(frame.get(), frameWaiter)) {
            return;
        }
        frames.advance(start, SensorSettings.interval(settings()));
        if (flicker.isDue()) {
            measureFlickerUntilNextFrame();
        }
    }

    /**
     * Checks a frame for hidden clipping, publishes it, and sets the range for the next.
     *
     * @return false if another frame is due at once: the check was cancelled, or this frame was out of range
     */
    private boolean checkAndPublish(Frame frame, Waiter checkWaiter) {
        Values used = settings();
        boolean first = publisher.state().frame().known().isEmpty();
        Optional<Frame> checked = range.check(frame, connector.sensor(), used, checkWaiter);
        if (checked.isEmpty()) {
            frames.makeDue();
            return false;
        }
        Values next = range.next(used, checked.get());
        flicker.noteFrame(checked.get().values(), connector.sensor());
        publish(checked.get().values(), next);
        if (next.equals(used)) {
            return true;
        }
        connector.sensor().configure(next);
        boolean needsRetake = first || checked.get().values().isOn(Field.SATURATED);
        if (needsRetake) {
            frames.restart();
        }
        return !needsRetake;
    }

    private void publish(Values values, Values nextSettings) {
        if (hangDetector.clearHang()) {
            throw new SensorException(SensorException.Reason.TIMEOUT, "the bus hung during a frame");
        }
        if (publisher.state().failed()) {
            trace.event("recovered");
        }
        SensorState.Measured<Values> measured = new SensorState.Measured<>(
                config.withDerivedFields(values),
                environment.clock().instant(),
                config.settings().period(nextSettings));
        publisher.update(state ->
                state.withFaults(connector.takeNewFaults()).withFrame(connector.identity(), measured, nextSettings));
        connector.noteFrame();
    }

    private void measureFlickerUntilNextFrame() {
        flicker.measure(connector.sensor(), frames.untilDue(), idleWaiter());
        boolean unfinished = flicker.isDue();
        if (unfinished) {
            // The meter has used all of this idle time that it can.
            idleWaiter().pause(frames.untilDue());
        }
    }

    private void idleUntilDue() {
        connector.checkPresenceIfDue();
        Duration untilFrame = frames.untilDue();
        Duration idle = Collections.min(
                List.of(untilFrame, flicker.untilDue().orElse(untilFrame), SensorConnector.PRESENCE_CHECK_PERIOD));
        // A sensor returns a frame early if a threshold is crossed.
        connector.sensor().idle(idle, idleWaiter()).ifPresent(frame -> checkAndPublish(frame, interruptibleWaiter()));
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
        publisher.update(state -> state.withFaults(connector.takeNewFaults()).withFailure(reason));
        flicker.requestRestart();
        flickerRequests.refuseAll(reason);
        changes.refuseAll(reason);
    }

    private Waiter interruptibleWaiter() {
        return waiter.unless(this::shouldInterruptWait);
    }

    /** A request for flicker ends the time between frames, but does not cancel a frame. */
    private Waiter idleWaiter() {
        return waiter.unless(() -> shouldInterruptWait() || flickerRequests.needsNewMeasurement());
    }

    private boolean shouldInterruptWait() {
        return stopping || changes.hasNext() || changes.hasStoredChange() || flicker.isRestartRequested();
    }

    private Values settings() {
        return publisher.state().settings();
    }
}
