package dev.luxd.server.coap.client;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;

/** Tracks a request until it gets a response or fails. */
final class PendingRequest extends MessageObserverAdapter {
    private final CountDownLatch completed = new CountDownLatch(1);
    private volatile long lastSentNanos = System.nanoTime();
    private volatile boolean sent;

    PendingRequest(Request request) {
        request.addMessageObserver(this);
    }

    /** Waits for a response or a failure. The timeout starts again with each block of a block-wise transfer. */
    void await(Duration timeout) throws InterruptedException {
        long remainingNanos = timeout.toNanos();
        while (remainingNanos > 0 && !completed.await(remainingNanos, TimeUnit.NANOSECONDS)) {
            remainingNanos = lastSentNanos + timeout.toNanos() - System.nanoTime();
        }
    }

    /** Whether the request has been sent. Over DTLS, that implies a completed handshake. */
    boolean wasSent() {
        return sent;
    }

    @Override
    public void onSent(boolean retransmission) {
        sent = true;
        if (!retransmission) {
            lastSentNanos = System.nanoTime();
        }
    }

    @Override
    public void onResponse(Response response) {
        completed.countDown();
    }

    @Override
    protected void failed() {
        completed.countDown();
    }
}
