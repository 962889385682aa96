package dev.luxd.server.coap.transport;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * The thread that receives, handles and answers requests. State that only this thread uses needs no locks. Nothing
 * slow may run on it.
 */
public final class EventLoop implements Executor, AutoCloseable {
    /** Timers fired in one turn, before the channels are read again. */
    private static final int MAX_TIMERS_PER_TURN = 64;

    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    private final Timebase clock;
    private final TimerQueue timers = new TimerQueue();
    private final Selector selector;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final ScheduledThreadPoolExecutor californiumTimers =
            new ScheduledThreadPoolExecutor(1, Threads.named("coap-timer"));
    private final Thread thread = Threads.named("coap").newThread(this::run);
    private final ThrottledLog bugLog;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(0x10000);
    private volatile boolean closing;

    public EventLoop(Timebase clock) throws IOException {
        this.clock = clock;
        bugLog = new ThrottledLog(LoggerFactory.getLogger("coap"), clock);
        selector = Selector.open();
        californiumTimers.setRemoveOnCancelPolicy(true);
    }

    public void start() {
        thread.start();
    }

    /** The clock that the loop's timers follow, and that all code on the loop reads. */
    public Timebase clock() {
        return clock;
    }

    public boolean isCurrent() {
        return Thread.currentThread().equals(thread);
    }

    /** For Californium's retransmission timers, which run in real time and hand their work to the loop. */
    public ScheduledExecutorService californiumTimers() {
        return californiumTimers;
    }

    /**
     * Calls the handler on the loop whenever the channel is ready for one of the operations.
     *
     * @param operations a set of {@link SelectionKey} operations, which the returned key can change later
     */
    public SelectionKey register(SelectableChannel channel, int operations, Runnable handler) throws IOException {
        SelectionKey key = channel.configureBlocking(false).register(selector, operations, handler);
        selector.wakeup();
        return key;
    }

    /** The key of a channel that is registered. */
    public SelectionKey keyOf(SelectableChannel channel) {
        return channel.keyFor(selector);
    }

    /** An empty buffer that any datagram fits in. All handlers share it, so none may keep it after it returns. */
    ByteBuffer readBuffer() {
        return buffer.clear();
    }

    TimerQueue timers() {
        return timers;
    }

    /**
     * Queues a task. One that is queued from the loop runs after the channels have had their turn.
     *
     * <p>No task is refused or dropped, so callers must keep the queue bounded. Use this only to finish work that the
     * loop itself admitted under a limit, such as a write, an asynchronous read or a DTLS record: a stalled loop
     * admits no more of those. For an event that recurs whether or not the loop runs, use a {@link CoalescedTask} or a
     * {@link DeadlineTimer}.
     */
    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (!isCurrent()) {
            selector.wakeup();
        }
    }

    /** The number of tasks that are queued and timers that are set. Call it on the loop. */
    public int backlog() {
        return tasks.size() + timers.size();
    }

    /** Reports a bug. The loop goes on, so that one bad request cannot take the server down. */
    public void logBug(RuntimeException e) {
        bugLog.bug(e);
    }

    private void run() {
        Consumer<SelectionKey> handler = key -> runLoggingBugs((Runnable) key.attachment());
        try (selector) {
            while (!closing) {
                select(handler);
                fireDueTimers();
                for (int left = tasks.size(); left > 0; left--) {
                    runLoggingBugs(tasks.remove());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Handles the channels that are ready. With nothing else to do, it waits for one until the next timer is due. */
    private void select(Consumer<SelectionKey> handler) throws IOException {
        DeadlineTimer next = timers.earliest();
        if (!tasks.isEmpty()) {
            selector.selectNow(handler);
        } else if (next == null) {
            selector.select(handler);
        } else {
            long remainingNanos = next.deadlineNanos() - clock.nanos();
            if (remainingNanos > 0) {
                selector.select(handler, (remainingNanos + NANOS_PER_MILLI - 1) / NANOS_PER_MILLI);
            } else {
                selector.selectNow(handler);
            }
        }
    }

    private void fireDueTimers() {
        for (int i = 0; i < MAX_TIMERS_PER_TURN; i++) {
            DeadlineTimer next = timers.earliest();
            if (next == null || next.deadlineNanos() - clock.nanos() > 0) {
                return;
            }
            runLoggingBugs(next::fire);
        }
    }

    void runLoggingBugs(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            logBug(e);
        }
    }

    @Override
    public void close() throws IOException {
        closing = true;
        californiumTimers.shutdownNow();
        selector.wakeup();
        if (!Threads.join(thread, CLOSE_TIMEOUT) || selector.isOpen()) {
            selector.close();
        }
    }
}
