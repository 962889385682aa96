package dev.luxd.server.coap.dtls;

import dev.luxd.server.Threads;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The thread that computes DTLS handshakes. It never rejects a job, since Scandium would then run no further job of
 * that connection. Instead, connectors drop handshake datagrams while it {@link #isFull}, and clients retransmit them.
 * Beyond that limit, Scandium queues at most one job for each connection.
 */
final class HandshakeExecutor implements Executor, AutoCloseable {
    private final ThreadPoolExecutor thread = new ThreadPoolExecutor(
            1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.named("dtls-handshake"));
    private final int capacity;

    HandshakeExecutor(int capacity) {
        this.capacity = capacity;
    }

    int queuedJobs() {
        return thread.getQueue().size();
    }

    boolean isFull() {
        return queuedJobs() >= capacity;
    }

    @Override
    public void execute(Runnable job) {
        thread.execute(job);
    }

    @Override
    public void close() {
        thread.shutdown();
    }
}
