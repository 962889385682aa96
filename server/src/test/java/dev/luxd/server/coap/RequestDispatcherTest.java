package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.access.AllowedSources;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.coap.transport.CaliforniumSettings;
import dev.luxd.server.coap.transport.DuplicateDetector;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.EventLoopEndpoint;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.coap.transport.PlainUdpConnector;
import dev.luxd.server.coap.transport.UdpSocket;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.simulation.SimulatedScene;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.eclipse.californium.core.config.CoapConfig;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What takes minutes or a bug to see in a whole server: here retransmissions take milliseconds, and parts can be broken. */
class RequestDispatcherTest {
    private final ServerCounters counters = new ServerCounters();
    private EventLoop loop;
    private EventLoopEndpoint endpoint;
    private RawClient client;

    @AfterEach
    void stop() throws IOException {
        client.close();
        loop.close();
        endpoint.destroy();
    }

    @Test
    void anExceptionIsAnInternalErrorAndTheServerGoesOn() throws IOException {
        start(null, Limits.DEFAULT);
        Packet answer = client.ask(Packet.put("/simulation", "1"));
        assertThat(answer.type()).isEqualTo(Packet.ACK);
        assertThat(answer.code()).isEqualTo("5.00");
        assertThat(client.json("/simulation").get("illuminance").asInt()).isEqualTo(500);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDeadObserverIsRemovedWithItsTimers(boolean changing) throws IOException {
        start(WriteRule.LOOPBACK, Limits.DEFAULT);
        int ownTimers = timers();
        client.ask(Packet.observe("/simulation?c.pmax=0.1"));
        client.ask(Packet.observe("/simulation?c.pmin=3600"));
        assertThat(counters.observers()).hasValue(2);
        AtomicInteger lux = new AtomicInteger();
        await().pollInterval(Duration.ofMillis(5)).until(() -> {
            if (changing) {
                client.set("/simulation", "" + lux.incrementAndGet());
            }
            return counters.observers().get() == 0 && timers() == ownTimers;
        });
    }

    @Test
    void heavyRegistrationsFillTheServerSooner() throws IOException {
        start(WriteRule.LOOPBACK, new Limits(1, 1, 4096, 1000, 1000));
        IntStream.range(0, 500).forEach(i -> client.ask(Packet.observe("/simulation?" + "a&".repeat(29) + "a")));
        assertThat(counters.observers().get()).isBetween(200, 400);
    }

    private int timers() {
        return ((ScheduledThreadPoolExecutor) loop.californiumTimers())
                        .getQueue()
                        .size()
                + CompletableFuture.supplyAsync(loop::backlog, loop).join();
    }

    private void start(WriteRule rule, Limits limits) throws IOException {
        loop = new EventLoop(Timebase.SYSTEM);
        UdpSocket socket = new UdpSocket(new InetSocketAddress("127.0.0.1", 0));
        PayloadBudget budget = PayloadBudget.forMessageSize(1152, false);
        endpoint = new EventLoopEndpoint(
                new PlainUdpConnector(socket, loop, new AllowedSources(List.of())),
                null,
                CaliforniumSettings.coap().set(CoapConfig.ACK_TIMEOUT, 20, TimeUnit.MILLISECONDS),
                budget,
                loop,
                new DuplicateDetector(Timebase.SYSTEM),
                peer -> Optional.empty());
        ResourceTree tree = new ResourceTree(
                "lab",
                List.of(),
                Optional.of(new SimulatedScene(Values.NONE, Optional.empty())),
                Optional.empty(),
                counters);
        CoapAdmission admission = new CoapAdmission(limits, known -> false, false, Timebase.SYSTEM);
        WritePolicy writePolicy = new WritePolicy(rule, limits.writesPerMinute(), Timebase.SYSTEM);
        endpoint.setMessageDeliverer(
                new RequestDispatcher(tree.resources(), tree::find, admission, writePolicy, limits, loop, counters)
                        .delivererFor(endpoint));
        endpoint.start();
        loop.start();
        client = new RawClient(socket.address());
    }
}
