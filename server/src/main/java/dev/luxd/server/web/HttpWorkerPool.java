package dev.luxd.server.web;

import dev.luxd.server.Threads;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A bounded number of threads, which exist only while there is work. A task that exceeds the timeout is interrupted,
 * which closes the socket that it waits on.
 */
final class HttpWorkerPool implements Executor, AutoCloseable {
    private static final long IDLE_SECONDS = 30;

    private final Duration timeout;
    private final ThreadPoolExecutor threads;
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, Threads.named("web-timer"));
    private final Map<Thread, Job> running = new ConcurrentHashMap<>();

    HttpWorkerPool(int maxThreads, Duration timeout) {
        this.timeout = timeout;
        this.threads = new ThreadPoolExecutor(
                0, maxThreads, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), Threads.named("web"));
        timer.setRemoveOnCancelPolicy(true);
        timer.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
    }

    /** Rejects the task if every thread is busy. */
    @Override
    public void execute(Runnable task) {
        threads.execute(new Job(task));
    }

    /** The calling task has made progress, so its timeout starts again. */
    void progress() {
        Objects.requireNonNull(running.get(Thread.currentThread())).renew();
    }

    /** The calling task has no timeout until its next {@link #progress}. */
    void suspendTimeout() {
        Objects.requireNonNull(running.get(Thread.currentThread())).deadline.cancel(false);
    }

    @Override
    public void close() {
        threads.shutdownNow();
        timer.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        timer.shutdownNow();
    }

    /** A future, because cancelling one can never interrupt the thread's next task. */
    private final class Job extends FutureTask<Boolean> {
        private Future<?> deadline = CompletableFuture.completedFuture(true);

        Job(Runnable task) {
            super(task, true);
        }

        @Override
        public void run() {
            running.put(Thread.currentThread(), this);
            try {
                renew();
                super.run();
            } finally {
                deadline.cancel(false);
                running.remove(Thread.currentThread());
            }
        }

        void renew() {
            deadline.cancel(false);
            deadline = timer.schedule(() -> cancel(true), timeout.toNanos(), TimeUnit.NANOSECONDS);
        }
    }
}
