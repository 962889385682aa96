package dev.luxd.server.coap.transport;

import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.coap.message.DatagramParser;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.network.InMemoryMessageExchangeStore;
import org.eclipse.californium.core.network.MessageExchangeStore;
import org.eclipse.californium.core.network.RandomTokenGenerator;
import org.eclipse.californium.core.observe.ObserveManager;
import org.eclipse.californium.core.server.resources.ObservableResource;
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.DtlsEndpointContext;
import org.eclipse.californium.elements.EndpointContext;
import org.eclipse.californium.elements.EndpointContextMatcher;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.util.CheckedExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Californium's endpoint for one UDP socket, plain or with DTLS. All exchanges run on the event loop, and its memory
 * does not grow with the number of peers.
 */
public final class EventLoopEndpoint extends CoapEndpoint implements CheckedExecutor, Transport {
    private final EventLoop loop;
    private final DuplicateDetector duplicates;
    private final ObserveManager relations;
    private final PayloadBudget payloadBudget;
    private final Function<EndpointContext, Optional<DtlsClient>> authentication;

    public EventLoopEndpoint(
            Connector connector,
            @Nullable EndpointContextMatcher matcher,
            Configuration config,
            PayloadBudget payloadBudget,
            EventLoop loop,
            DuplicateDetector duplicates,
            Function<EndpointContext, Optional<DtlsClient>> authentication) {
        super(
                connector,
                config,
                null,
                null,
                store(config, duplicates),
                matcher,
                null,
                new DatagramParser(),
                "",
                null,
                null);
        this.loop = loop;
        this.duplicates = duplicates;
        this.relations = new ObserveManager(config);
        this.payloadBudget = payloadBudget;
        this.authentication = authentication;
        setExecutors(loop.californiumTimers(), loop.californiumTimers());
    }

    private static MessageExchangeStore store(Configuration config, DuplicateDetector duplicates) {
        InMemoryMessageExchangeStore store =
                new InMemoryMessageExchangeStore("", config, new RandomTokenGenerator(config));
        store.setDeduplicator(duplicates);
        store.setMessageIdProvider(new MessageIdCounters());
        return store;
    }

    @Override
    public PayloadBudget payloadBudget(EndpointContext peer) {
        // Scandium puts here what fits in a record of the connection, by max_fragment_length or record_size_limit.
        Integer agreed = peer.get(DtlsEndpointContext.KEY_MESSAGE_SIZE_LIMIT);
        return agreed == null ? payloadBudget : payloadBudget.within(agreed);
    }

    @Override
    public boolean isReliable() {
        return false;
    }

    @Override
    public Optional<DtlsClient> authenticatedClient(EndpointContext peer) {
        return authentication.apply(peer);
    }

    @Override
    public void respond(Exchange exchange, Response response) {
        response.setDestinationContext(exchange.getCurrentRequest().getSourceContext());
        sendResponse(exchange, response);
    }

    @Override
    public void withholdResponse(Exchange exchange) {
        exchange.sendAccept();
    }

    @Override
    public void addObservation(Exchange exchange, ObservableResource observation) {
        relations.addObserveRelation(exchange, observation);
    }

    @Override
    public void forgetRequest(Exchange exchange) {
        duplicates.forget(exchange);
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
