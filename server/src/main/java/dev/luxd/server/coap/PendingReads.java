package dev.luxd.server.coap;

import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds reads of a resource that has no content yet, as after the start or a change of settings, until content is
 * published or the wait times out. No empty ACK is sent meanwhile: the answer travels in the ACK, so the server need
 * not retransmit it. A retransmitted request is simply held and answered again.
 */
final class PendingReads {
    private static final int MAX_PENDING = 1024;
    private static final long TIMEOUT = TimeUnit.SECONDS.toNanos(10);
    private static final Outcome<Snapshot> NO_MEASUREMENT = new Outcome.Failed<>("no measurement yet; try again");

    private record PendingRead(ReadRequest read, long arrivedAtNanos) {}

    private final Map<Resource, Deque<PendingRead>> queues = new HashMap<>();
    private final EventLoop loop;
    private final BiConsumer<ReadRequest, Outcome<Snapshot>> answer;
    private int count;
    private @Nullable Future<?> timer;

    PendingReads(ResourceTree tree, EventLoop loop, BiConsumer<ReadRequest, Outcome<Snapshot>> answer) {
        this.loop = loop;
        this.answer = answer;
        for (Resource resource : tree.resources()) {
            resource.publisher().ifPresent(publisher -> {
                Deque<PendingRead> queue = new ArrayDeque<>();
                queues.put(resource, queue);
                publisher.listen(outcome -> {
                    long now = System.nanoTime();
                    if (!(outcome instanceof Outcome.Pending<Snapshot>)) {
                        loop.execute(() -> answerUpTo(queue, now, outcome));
                    }
                });
            });
        }
    }

    void add(ReadRequest read) {
        if (count == MAX_PENDING) {
            answer.accept(read, NO_MEASUREMENT);
            return;
        }
        Deque<PendingRead> queue = Objects.requireNonNull(queues.get(read.resource()));
        queue.add(new PendingRead(read, System.nanoTime()));
        count++;
        // Content may have been published after the caller read the resource, but before the arrival time above.
        Outcome<Snapshot> latest = read.resource().read(List.of());
        if (!(latest instanceof Outcome.Pending<Snapshot>)) {
            answerUpTo(queue, System.nanoTime(), latest);
        } else if (timer == null) {
            timer = loop.after(TIMEOUT, this::expire);
        }
    }

    /** Answers the reads that arrived up to the cutoff. For later reads this outcome may be out of date. */
    private void answerUpTo(Deque<PendingRead> queue, long cutoffNanos, Outcome<Snapshot> outcome) {
        while (!queue.isEmpty() && queue.element().arrivedAtNanos() - cutoffNanos <= 0) {
            count--;
            answer.accept(queue.remove().read(), outcome);
        }
    }

    private void expire() {
        queues.values().forEach(queue -> answerUpTo(queue, System.nanoTime() - TIMEOUT, NO_MEASUREMENT));
        timer = count == 0 ? null : loop.after(TimeUnit.SECONDS.toNanos(1), this::expire);
    }
}
