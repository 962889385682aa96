package dev.luxd.server.coap.client;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.MessageObserverAdapter;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;

/** A request on its way. */
final class PendingRequest extends MessageObserverAdapter {
    private final CountDownLatch completed = new CountDownLatch(1);
    private volatile long lastSentNanos = System.nanoTime();
    private volatile boolean sent;

    PendingRequest(Request request) {
        request.addMessageObserver(this);
    }

    /** Waits for the end, or until one message has gone unanswered for this long; a long body may take longer. */
    void await(Duration timeout) throws InterruptedException {
        long remainingNanos = timeout.toNanos();
        while (remainingNanos > 0 && !completed.await(remainingNanos, TimeUnit.NANOSECONDS)) {
            remainingNanos = lastSentNanos + timeout.toNanos() - System.nanoTime();
        }
    }

    /** Over DTLS, a request is sent once the handshake is done. */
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
