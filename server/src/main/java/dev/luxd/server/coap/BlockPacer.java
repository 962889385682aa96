package dev.luxd.server.coap;

import dev.luxd.server.access.RateLimit;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.coap.transport.EventLoop;
import java.time.Duration;
import org.eclipse.californium.core.coap.Response;

/**
 * Slows a long block-wise transfer down to the request rate limit, so that it is not cut off by it. Each block counts
 * as a request, and is held back while its client has used more than half of its burst. A client that waits for each
 * block so never exceeds the limit, and keeps the other half for other requests. One that does not wait is refused.
 */
final class BlockPacer {
    private static final int MAX_HELD = 1024;

    private final RateLimit requests;
    private final EventLoop loop;
    private int held;

    BlockPacer(RateLimit requests, EventLoop loop) {
        this.requests = requests;
        this.loop = loop;
    }

    /** Sends the response to an admitted request. It waits for at most a second, which causes no retransmission. */
    void send(CoapCall call, Response response) {
        Duration delay = requests.timeUntilHalfFull(call.source().getAddress());
        if (delay.isZero() || held == MAX_HELD) {
            call.send(response);
            return;
        }
        held++;
        new DeadlineTimer(loop, () -> {
                    held--;
                    call.send(response);
                })
                .fireWithin(delay, loop.clock().nanos());
    }
}
