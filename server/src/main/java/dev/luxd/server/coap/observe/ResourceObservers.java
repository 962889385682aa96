package dev.luxd.server.coap.observe;

import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The observers of one resource. They are told in batches, so that requests are answered in between. */
final class ResourceObservers {
    private static final int BATCH = 32;

    private final Resource resource;
    private final EventLoop loop;
    private final Set<Observation> observers = new LinkedHashSet<>();
    private Iterator<Observation> round = Collections.emptyIterator();
    private boolean changedSince;

    ResourceObservers(Resource resource, EventLoop loop) {
        this.resource = resource;
        this.loop = loop;
        resource.publisher().orElseThrow().listen(outcome -> loop.execute(this::changed));
    }

    void add(Observation observer) {
        observers.add(observer);
    }

    void remove(Observation observer) {
        observers.remove(observer);
    }

    /** A round in progress is finished first, with the newer state: under overload states are skipped, not queued. */
    private void changed() {
        changedSince = round.hasNext();
        if (!changedSince) {
            round = List.copyOf(observers).iterator();
            tellSome();
        }
    }

    private void tellSome() {
        Outcome<Snapshot> latest = resource.read(List.of());
        try {
            for (int i = 0; i < BATCH && round.hasNext(); i++) {
                round.next().update(latest);
            }
        } finally {
            if (round.hasNext()) {
                loop.execute(this::tellSome);
            } else if (changedSince) {
                loop.execute(this::changed);
            }
        }
    }
}
