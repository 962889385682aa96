package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.transport.CoalescedTask;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The observations of one resource. They are updated in batches, so that requests are answered in between. */
final class ResourceObservers {
    private static final int BATCH_SIZE = 32;

    private final Resource resource;
    private final CoalescedTask roundStart;
    private final CoalescedTask nextBatch;
    private final Set<Observation> observations = new LinkedHashSet<>();
    private Iterator<Observation> round = Collections.emptyIterator();
    private boolean changedDuringRound;

    ResourceObservers(Resource resource, EventLoop loop) {
        this.resource = resource;
        this.roundStart = new CoalescedTask(loop, this::startRound);
        this.nextBatch = new CoalescedTask(loop, this::updateBatch);
        resource.publisher().orElseThrow().listen(outcome -> roundStart.request());
    }

    void add(Observation observation) {
        observations.add(observation);
    }

    void remove(Observation observation) {
        observations.remove(observation);
    }

    /**
     * Starts a round of updates of all observations. A round in progress is finished first, with the newer state, so
     * under overload states are skipped and not queued.
     */
    private void startRound() {
        changedDuringRound = round.hasNext();
        if (!changedDuringRound) {
            round = List.copyOf(observations).iterator();
            updateBatch();
        }
    }

    private void updateBatch() {
        Outcome<Snapshot> latest = resource.read(List.of());
        try {
            for (int i = 0; i < BATCH_SIZE && round.hasNext(); i++) {
                round.next().update(latest);
            }
        } finally {
            if (round.hasNext()) {
                nextBatch.request();
            } else if (changedDuringRound) {
                roundStart.request();
            }
        }
    }
}
