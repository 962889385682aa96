package dev.luxd.server.history;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.Threads;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.sampling.SensorState;
import dev.luxd.server.text.ThrottledLog;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Records every sensor's readings. One thread saves them, answers queries and keeps the day's totals up to date. */
public final class HistoryService implements AutoCloseable {
    private static final Duration SAVE_PERIOD = Duration.ofMinutes(1);
    private static final Duration TODAY_PERIOD = Duration.ofSeconds(10);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_WAITING_QUERIES = 8;

    private final HistoryStore store;
    private final Clock clock;
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(1, Threads.named("history"));
    private final Semaphore waitingQueries = new Semaphore(MAX_WAITING_QUERIES);
    private final List<Runnable> todayUpdates = new ArrayList<>();
    private final ThrottledLog log = ThrottledLog.hourly(LoggerFactory.getLogger("history"), Timebase.SYSTEM);

    /** Listens to the samplers. The file is not touched until {@link #start}. */
    public HistoryService(Configuration config, List<Sampler> samplers) {
        this.clock = Clock.systemUTC();
        this.store = new HistoryStore(
                config.stateDir().resolve("history.db"), config.history().orElseThrow(), config.sensors(), clock);
        samplers.forEach(
                sampler -> sampler.addListener(store.sensor(sampler.config().id())::record));
    }

    public void start() {
        every(SAVE_PERIOD, store::save);
        every(TODAY_PERIOD, () -> todayUpdates.forEach(Runnable::run));
    }

    /** The fields that a query for this sensor can name. */
    public List<Field> fields(SensorConfig sensor) {
        return store.sensor(sensor.id()).fields();
    }

    /** Runs queries on the history's thread, and rejects them while too many wait. */
    public Executor queryExecutor() {
        return query -> {
            if (!waitingQueries.tryAcquire()) {
                throw new RejectedExecutionException("too many queries");
            }
            thread.execute(() -> {
                waitingQueries.release();
                query.run();
            });
        };
    }

    /**
     * Answers a query. Call it only through {@link #queryExecutor}.
     *
     * @throws Refusal if the query is wrong, or the database cannot be read
     */
    public Series series(SensorConfig sensor, List<String> query) {
        return store.series(sensor.id(), query);
    }

    /** Gives the listener the day's totals regularly. Call it before {@link #start}, for a sensor that has illuminance. */
    public void addTodayListener(SensorConfig sensor, Consumer<Outcome<SensorState.Measured<Values>>> listener) {
        todayUpdates.add(() -> {
            try {
                listener.accept(new Outcome.Ready<>(
                        new SensorState.Measured<>(DailyTotals.today(store, sensor), clock.instant(), TODAY_PERIOD)));
            } catch (Refusal refusal) {
                listener.accept(new Outcome.Failed<>(refusal.getMessage()));
            }
        });
    }

    /**
     * The readings that a destination has not had yet. Call it once at most, before {@link #start}.
     *
     * @param destination the name under which its cursors are stored
     */
    public ReadingQueue openQueue(List<SensorConfig> sensors, String destination) {
        return store.openQueue(sensors, destination, thread);
    }

    /** The fields that the history adds to {@code /status}. */
    public Values status() {
        return store.problem()
                .map(reason -> Values.NONE.with(new Field("history_error", Unit.NONE), reason))
                .orElse(Values.NONE);
    }

    private void every(Duration period, Runnable task) {
        Future<?> unused = thread.scheduleWithFixedDelay(
                () -> {
                    try {
                        task.run();
                    } catch (RuntimeException bug) {
                        log.bug(bug);
                    }
                },
                0,
                period.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** Saves what is unsaved. Call it after the sensors have stopped. */
    @Override
    public void close() {
        thread.execute(store::close);
        thread.shutdown();
        try {
            if (!thread.awaitTermination(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                log.warn("the disk is too slow, and the last minute of history is lost", null);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
