package dev.luxd.server.coap.transport;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.text.ThrottledLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * The thread that receives, handles and answers. A request changes thread nowhere, and what this thread owns needs no
 * locks; nothing slow may run on it.
 */
public final class EventLoop implements Executor, AutoCloseable {
    private final Selector selector;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final ScheduledThreadPoolExecutor californiumTimers = new ScheduledThreadPoolExecutor(1, Threads.named("coap-timer"));
    private final Thread thread = Threads.named("coap").newThread(this::run);
    private final ThrottledLog bugLog = new ThrottledLog(LoggerFactory.getLogger("coap"), Timebase.SYSTEM);
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(0x10000);
    private volatile boolean closing;

    public EventLoop() throws IOException {
        selector = Selector.open();
        californiumTimers.setRemoveOnCancelPolicy(true);
    }

    public void start() {
        thread.start();
    }

    public boolean isCurrent() {
        return Thread.currentThread().equals(thread);
    }

    /** For Californium's own timers, which hand their work to the loop. */
    public ScheduledExecutorService californiumTimers() {
        return californiumTimers;
    }

    /** Runs the reader whenever the channel has datagrams, with a buffer that any datagram fits in. */
    void register(DatagramChannel channel, Consumer<ByteBuffer> reader) throws IOException {
        channel.configureBlocking(false)
                .register(selector, SelectionKey.OP_READ, (Runnable) () -> reader.accept(buffer));
        selector.wakeup();
    }

    /** Queues a task. One that is queued from the loop runs after the sockets have had their turn. */
    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (!isCurrent()) {
            selector.wakeup();
        }
    }

    public Future<?> after(long nanos, Runnable task) {
        return californiumTimers.schedule(() -> execute(task), nanos, TimeUnit.NANOSECONDS);
    }

    /** Reports a bug. The loop goes on, so that one bad request cannot take the server down. */
    public void logBug(RuntimeException e) {
        bugLog.warn("internal error; please report it", e);
    }

    private void run() {
        Consumer<SelectionKey> read = key -> runLoggingBugs((Runnable) key.attachment());
        try (selector) {
            while (!closing) {
                if (tasks.isEmpty()) {
                    selector.select(read);
                } else {
                    selector.selectNow(read);
                }
                for (int left = tasks.size(); left > 0; left--) {
                    runLoggingBugs(tasks.remove());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void runLoggingBugs(Runnable task) {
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
        if (!Threads.join(thread, Duration.ofSeconds(2)) || selector.isOpen()) {
            selector.close();
        }
    }
}
