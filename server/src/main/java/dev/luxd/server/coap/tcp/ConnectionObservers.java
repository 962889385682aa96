package dev.luxd.server.coap.tcp;

import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.observe.ObserveManager;
import org.eclipse.californium.core.observe.ObserveRelation;
import org.eclipse.californium.core.server.resources.ObservableResource;
import org.eclipse.californium.elements.config.Configuration;
import org.jspecify.annotations.Nullable;

/** The observations of one connection, which end with it (RFC 8323, section 7.4). */
final class ConnectionObservers {
    private @Nullable ObserveManager relations;
    /** Californium reaches all of a peer's relations through its latest, even after that one has ended. */
    private @Nullable ObserveRelation latest;

    void add(Exchange exchange, ObservableResource observation, Configuration settings) {
        if (relations == null) {
            relations = new ObserveManager(settings);
        }
        relations.addObserveRelation(exchange, observation);
        latest = exchange.getRelation();
    }

    boolean hasAny() {
        return relations != null && relations.getNumberOfObserverRelations() > 0;
    }

    void cancelAll() {
        if (latest != null) {
            latest.cancelAll();
        }
    }
}
