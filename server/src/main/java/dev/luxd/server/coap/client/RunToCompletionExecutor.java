package dev.luxd.server.coap.client;

import dev.luxd.server.Threads;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * One thread, on which the tasks that a task submits run before any that other threads have submitted.
 *
 * <p>Californium handles a response in two tasks. If it looks at a notification between the two tasks of the first
 * response, it takes that for a second answer to the same request, and drops it.
 */
final class RunToCompletionExecutor extends ScheduledThreadPoolExecutor {
    private final Queue<Runnable> followUps = new ArrayDeque<>();
    private volatile @Nullable Thread worker;

    RunToCompletionExecutor(String threadName) {
        super(1, Threads.named(threadName));
    }

    @Override
    public void execute(Runnable task) {
        if (Thread.currentThread().equals(worker)) {
            // As with any other task here, an exception must not end the thread.
            followUps.add(new FutureTask<>(task, true));
        } else {
            super.execute(task);
        }
    }

    @Override
    protected void beforeExecute(Thread thread, Runnable task) {
        worker = thread;
    }

    @Override
    protected void afterExecute(Runnable task, @Nullable Throwable failure) {
        while (!followUps.isEmpty()) {
            followUps.remove().run();
        }
    }
}
