package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.Sources;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.resource.Counters;
import dev.luxd.server.resource.Site;
import dev.luxd.server.sampling.Stage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
class DispatcherTest {
    private final Counters counters = new Counters();
    private EventLoop loop;
    private LoopEndpoint endpoint;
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
        return ((ScheduledThreadPoolExecutor) loop.timers()).getQueue().size();
    }

    private void start(WriteRule rule, Limits limits) throws IOException {
        loop = new EventLoop();
        Socket socket = new Socket(new InetSocketAddress("127.0.0.1", 0));
        Room room = Room.in(1152, false);
        endpoint = new LoopEndpoint(
                new PlainConnector(socket, loop, new Sources(List.of())),
                null,
                Tuning.coap(room, limits).set(CoapConfig.ACK_TIMEOUT, 20, TimeUnit.MILLISECONDS),
                room,
                loop,
                new Duplicates(Timebase.SYSTEM));
        Site site = new Site("lab", List.of(), Optional.of(new Stage(Values.NONE, Optional.empty())), counters);
        Guard guard = new Guard(rule, limits, limits.writeRate(Timebase.SYSTEM), known -> false);
        endpoint.setMessageDeliverer(new Dispatcher(site, guard, limits, loop, counters));
        endpoint.start();
        loop.start();
        client = new RawClient(socket.address());
    }
}
