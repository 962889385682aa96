package dev.luxd.server.coap.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.channels.SelectionKey;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class EventLoopTest {
    @Test
    void aStreamChannelCanBeRegistered() throws Exception {
        Pipe pipe = Pipe.open();
        CompletableFuture<Boolean> ranOnLoop = new CompletableFuture<>();
        try (EventLoop loop = new EventLoop(Timebase.SYSTEM);
                Pipe.SourceChannel source = pipe.source();
                Pipe.SinkChannel sink = pipe.sink()) {
            loop.register(source, SelectionKey.OP_READ, () -> ranOnLoop.complete(loop.isCurrent()));
            loop.start();
            sink.write(ByteBuffer.allocate(1));
            assertThat(ranOnLoop.get(1, TimeUnit.MINUTES)).isTrue();
        }
    }

    @Test
    void aTimerIsQueuedOnceAtItsEarliestDeadline() throws Exception {
        CompletableFuture<Integer> backlogWhenFired = new CompletableFuture<>();
        try (EventLoop loop = new EventLoop(Timebase.SYSTEM)) {
            DeadlineTimer timer = new DeadlineTimer(loop, () -> backlogWhenFired.complete(loop.backlog()));
            for (Duration delay : List.of(Duration.ofDays(1), Duration.ofNanos(1), Duration.ofDays(2))) {
                timer.fireWithin(delay, loop.clock().nanos());
            }
            assertThat(loop.backlog()).isOne();
            loop.start();
            assertThat(backlogWhenFired.get(1, TimeUnit.MINUTES)).isZero();
        }
    }
}
