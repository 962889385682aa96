package dev.luxd.server.coap.transport;

import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.network.InMemoryMessageExchangeStore;
import org.eclipse.californium.core.network.MessageExchangeStore;
import org.eclipse.californium.core.network.RandomTokenGenerator;
import org.eclipse.californium.core.network.serialization.DataParser;
import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.core.observe.ObserveManager;
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.EndpointContextMatcher;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.util.CheckedExecutor;
import org.jspecify.annotations.Nullable;

/** Californium's endpoint for one socket, with every exchange on the event loop and nothing that grows with the peers. */
public final class EventLoopEndpoint extends CoapEndpoint implements CheckedExecutor {
    private final EventLoop loop;
    private final DuplicateDetector duplicates;
    private final ObserveManager relations;
    private final PayloadBudget payloadBudget;

    public EventLoopEndpoint(
            Connector connector,
            @Nullable EndpointContextMatcher matcher,
            Configuration config,
            PayloadBudget payloadBudget,
            EventLoop loop,
            DuplicateDetector duplicates) {
        super(connector, config, null, null, store(config, duplicates), matcher, null, parser(), "", null, null);
        this.loop = loop;
        this.duplicates = duplicates;
        this.relations = new ObserveManager(config);
        this.payloadBudget = payloadBudget;
        setExecutors(loop.californiumTimers(), loop.californiumTimers());
    }

    public static EventLoopEndpoint of(Exchange exchange) {
        return (EventLoopEndpoint) exchange.getEndpoint();
    }

    /** The default one ignores an unknown critical option, which must be 4.02 (RFC 7252, section 5.4.1). */
    private static DataParser parser() {
        return new UdpDataParser(true, StandardOptionRegistry.STANDARD_OPTIONS);
    }

    private static MessageExchangeStore store(Configuration config, DuplicateDetector duplicates) {
        InMemoryMessageExchangeStore store =
                new InMemoryMessageExchangeStore("", config, new RandomTokenGenerator(config));
        store.setDeduplicator(duplicates);
        store.setMessageIdProvider(new MessageIdCounters());
        return store;
    }

    public DuplicateDetector duplicates() {
        return duplicates;
    }

    public ObserveManager relations() {
        return relations;
    }

    public PayloadBudget payloadBudget() {
        return payloadBudget;
    }

    @Override
    public void execute(Runnable task) {
        if (loop.isCurrent()) {
            task.run();
        } else {
            loop.execute(task);
        }
    }

    @Override
    public boolean checkOwner() {
        return loop.isCurrent();
    }

    @Override
    public void assertOwner() {
        if (!checkOwner()) {
            throw new IllegalStateException("an exchange is being used off the event loop");
        }
    }
}
