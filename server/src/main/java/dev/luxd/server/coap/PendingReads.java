package dev.luxd.server.coap;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.transport.CoalescedTask;
import dev.luxd.server.coap.transport.DeadlineTimer;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.resource.SnapshotPublisher;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;

/**
 * Holds reads of a resource that has no content yet, as after the start or a change of settings, until content is
 * published or the wait times out. No empty ACK is sent meanwhile: the answer travels in the ACK, so the server need
 * not retransmit it. A retransmitted request is simply held and answered again.
 */
final class PendingReads {
    private static final int MAX_PENDING = 1024;
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration EXPIRY_CHECK_PERIOD = Duration.ofSeconds(1);
    private static final Outcome<Snapshot> NO_MEASUREMENT = new Outcome.Failed<>("no measurement yet; try again");

    private record PendingRead(ReadRequest read, long arrivedAtNanos) {}

    private record Publication(Outcome<Snapshot> outcome, long publishedAtNanos) {}

    private final Map<Resource, Deque<PendingRead>> queues = new HashMap<>();
    private final Timebase clock;
    private final DeadlineTimer timer;
    private final BiConsumer<ReadRequest, Outcome<Snapshot>> answer;
    private int count;

    PendingReads(List<Resource> resources, EventLoop loop, BiConsumer<ReadRequest, Outcome<Snapshot>> answer) {
        this.clock = loop.clock();
        this.timer = new DeadlineTimer(loop, this::expire);
        this.answer = answer;
        for (Resource resource : resources) {
            resource.publisher().ifPresent(publisher -> queues.put(resource, queueFor(publisher, loop)));
        }
    }

    /** A queue whose reads are answered with the newest content or failure that the publisher announces. */
    private Deque<PendingRead> queueFor(SnapshotPublisher publisher, EventLoop loop) {
        Deque<PendingRead> queue = new ArrayDeque<>();
        AtomicReference<Publication> newest = new AtomicReference<>();
        CoalescedTask answerQueue = new CoalescedTask(loop, () -> {
            Publication publication = Objects.requireNonNull(newest.get());
            answerUpTo(queue, publication.publishedAtNanos(), publication.outcome());
        });
        publisher.listen(outcome -> {
            if (!(outcome instanceof Outcome.Pending<Snapshot>)) {
                newest.set(new Publication(outcome, clock.nanos()));
                answerQueue.request();
            }
        });
        return queue;
    }

    boolean hasAny(Resource resource) {
        Deque<PendingRead> queue = queues.get(resource);
        return queue != null && !queue.isEmpty();
    }

    void add(ReadRequest read) {
        if (count == MAX_PENDING) {
            answer.accept(read, NO_MEASUREMENT);
            return;
        }
        Deque<PendingRead> queue = Objects.requireNonNull(queues.get(read.resource()));
        queue.add(new PendingRead(read, clock.nanos()));
        count++;
        // Content may have been published after the caller read the resource, but before the arrival time above.
        Outcome<Snapshot> latest = read.resource().read(List.of());
        if (!(latest instanceof Outcome.Pending<Snapshot>)) {
            answerUpTo(queue, clock.nanos(), latest);
        } else {
            timer.fireWithin(TIMEOUT, clock.nanos());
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
        queues.values().forEach(queue -> answerUpTo(queue, clock.nanos() - TIMEOUT.toNanos(), NO_MEASUREMENT));
        if (count > 0) {
            timer.fireWithin(EXPIRY_CHECK_PERIOD, clock.nanos());
        }
    }
}
