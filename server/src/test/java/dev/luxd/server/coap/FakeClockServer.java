package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.RawClient;
import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.coap.tcp.ConnectionLimit;
import dev.luxd.server.coap.tcp.TcpEndpoint;
import dev.luxd.server.coap.transport.CaliforniumSettings;
import dev.luxd.server.coap.transport.DuplicateDetector;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.EventLoopEndpoint;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.PlainUdpConnector;
import dev.luxd.server.coap.transport.Transport;
import dev.luxd.server.coap.transport.UdpSocket;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ServerCounters;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.resources.ObservableResource;
import org.eclipse.californium.elements.EndpointContext;

/** A dispatcher on loopback, for UDP and TCP, with a clock that only the test moves, and one UDP client. */
final class FakeClockServer implements AutoCloseable {
    final ServerCounters counters = new ServerCounters();
    final EventLoop loop;
    final RawClient client;
    private final EventLoopEndpoint endpoint;
    private final TcpEndpoint tcp;
    private final List<RawTcpClient> tcpClients = new ArrayList<>();
    private volatile long nowNanos;

    /** With {@code reliable}, the dispatcher is told that the socket is a reliable transport. */
    FakeClockServer(Resource resource, boolean reliable) throws IOException {
        this(resource, reliable, false);
    }

    private FakeClockServer(Resource resource, boolean reliable, boolean echo) throws IOException {
        Timebase clock = new Timebase() {
            @Override
            public long nanos() {
                return nowNanos;
            }

            @Override
            public void sleep(Duration time) {
                throw new AssertionError("the event loop must not sleep");
            }
        };
        loop = new EventLoop(clock);
        UdpSocket socket = new UdpSocket(new InetSocketAddress("127.0.0.1", 0));
        PayloadBudget budget = PayloadBudget.forMessageSize(1152, false);
        endpoint = new EventLoopEndpoint(
                new PlainUdpConnector(socket, loop, new AllowedSources(List.of())),
                null,
                CaliforniumSettings.coap().set(CoapConfig.ACK_TIMEOUT, 60, TimeUnit.SECONDS),
                budget,
                loop,
                new DuplicateDetector(clock),
                peer -> Optional.empty());
        RequestDispatcher dispatcher = new RequestDispatcher(
                List.of(resource),
                path -> resource,
                new CoapAdmission(Limits.DEFAULT, known -> false, echo, clock),
                new WritePolicy(WriteRule.LOOPBACK, 1, clock),
                Limits.DEFAULT,
                loop,
                counters);
        endpoint.setMessageDeliverer(dispatcher.delivererFor(reliable ? new ReliableStandIn(endpoint) : endpoint));
        endpoint.start();
        tcp = new TcpEndpoint(
                new InetSocketAddress("127.0.0.1", 0),
                Limits.DEFAULT.bodySize(),
                new ConnectionLimit(new AllowedSources(List.of())),
                loop,
                dispatcher::delivererFor);
        loop.start();
        client = new RawClient(socket.address());
    }

    static FakeClockServer withEcho(Resource resource) throws IOException {
        return new FakeClockServer(resource, false, true);
    }

    /** A new connection, which is closed with the server. */
    RawTcpClient tcpClient() throws IOException {
        RawTcpClient connected = new RawTcpClient(tcp.address());
        tcpClients.add(connected);
        return connected;
    }

    void advance(Duration time) {
        settle();
        nowNanos += time.toNanos();
        settle();
    }

    /** Returns when the loop has handled the datagrams, timers and tasks that are due, and what those set off. */
    void settle() {
        for (int turn = 0; turn < 4; turn++) {
            CompletableFuture.runAsync(() -> {}, loop).join();
            // Californium runs the exchange of a ping on its timer thread.
            CompletableFuture.runAsync(() -> {}, loop.californiumTimers()).join();
        }
    }

    /** Runs Californium's retransmission timers now, since they do not follow the fake clock. */
    void timeOutAcknowledgements() {
        settle();
        ScheduledThreadPoolExecutor timers = (ScheduledThreadPoolExecutor) loop.californiumTimers();
        for (Runnable timer : List.copyOf(timers.getQueue())) {
            if (!((RunnableScheduledFuture<?>) timer).isPeriodic() && timers.remove(timer)) {
                timer.run();
            }
        }
        settle();
    }

    void assertNothingSent() {
        settle();
        assertThat(client.receive(Duration.ofMillis(1))).isEmpty();
    }

    @Override
    public void close() throws IOException {
        client.close();
        loop.close();
        endpoint.destroy();
        tcp.close();
        for (RawTcpClient connected : tcpClients) {
            connected.close();
        }
    }

    private record ReliableStandIn(Transport udp) implements Transport {
        @Override
        public boolean isReliable() {
            return true;
        }

        @Override
        public PayloadBudget payloadBudget(EndpointContext peer) {
            return new PayloadBudget(64);
        }

        @Override
        public Optional<DtlsClient> authenticatedClient(EndpointContext peer) {
            return Optional.empty();
        }

        @Override
        public void respond(Exchange exchange, Response response) {
            udp.respond(exchange, response);
        }

        @Override
        public void withholdResponse(Exchange exchange) {}

        @Override
        public void addObservation(Exchange exchange, ObservableResource observation) {
            udp.addObservation(exchange, observation);
        }

        @Override
        public void forgetRequest(Exchange exchange) {}
    }
}
