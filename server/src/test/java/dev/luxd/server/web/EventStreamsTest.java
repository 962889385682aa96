package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.simulation.SimulatedScene;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class EventStreamsTest {
    private static final byte[] OUTLINE = "{}".getBytes(UTF_8);

    private final ResourceTree tree = new ResourceTree(
            "lab",
            List.of(),
            Optional.of(new SimulatedScene(Values.NONE, Optional.empty())),
            Optional.empty(),
            new ServerCounters());

    @Test
    void anOldStreamEndsByAskingForANewOne() throws Exception {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        EventStreams feed = new EventStreams(tree, Duration.ZERO);
        feed.serve(InetAddress.getLoopbackAddress(), () -> out, OUTLINE, () -> light(600));
        assertThat(out.toString(UTF_8))
                .startsWith("event: outline\n")
                .contains("\"illuminance\":500")
                .endsWith("event: again\ndata: {}\n\n");
        assertThat(feed.streams()).isZero();
    }

    @Test
    @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aStalledStreamHoldsUpNoPublisherAndThenGetsOnlyTheLatest() {
        Semaphore socket = new Semaphore(0);
        ByteArrayOutputStream out = new ByteArrayOutputStream() {
            @Override
            public void flush() {
                socket.acquireUninterruptibly();
            }
        };
        EventStreams feed = new EventStreams(tree, EventStreams.LIFETIME);
        try (HttpWorkerPool workers = new HttpWorkerPool(1, Duration.ofMinutes(1))) {
            workers.execute(new FutureTask<>(() -> {
                feed.serve(InetAddress.getLoopbackAddress(), () -> out, OUTLINE, workers::progress);
                return true;
            }));
            await().until(socket::hasQueuedThreads);
            IntStream.rangeClosed(1, 1000).forEach(this::light);
            socket.release(1000);
            await().until(() -> out.toString(UTF_8).contains("\"illuminance\":1000"));
            assertThat(out.toString(UTF_8).lines().filter("event: state"::equals))
                    .hasSize(2);
        }
    }

    @Test
    void oneAddressCannotTakeEveryStream() {
        EventStreams feed = new EventStreams(tree, EventStreams.LIFETIME);
        InetAddress laptop = Addresses.literal("192.0.2.2");
        try (HttpWorkerPool workers = new HttpWorkerPool(EventStreams.MAX_STREAMS, Duration.ofMinutes(1))) {
            for (int i = 0; i < EventStreams.MAX_STREAMS_PER_SOURCE; i++) {
                workers.execute(new FutureTask<>(() -> {
                    feed.serve(laptop, OutputStream::nullOutputStream, OUTLINE, workers::progress);
                    return true;
                }));
            }
            await().until(() -> feed.streams() == EventStreams.MAX_STREAMS_PER_SOURCE);
            assertThatThrownBy(() -> feed.serve(laptop, OutputStream::nullOutputStream, OUTLINE, () -> {}))
                    .hasMessageContaining("at your address");
        }
    }

    private void light(int lux) {
        tree.find(List.of("simulation"))
                .write(Values.NONE.with(Field.ILLUMINANCE, lux), List.of())
                .join();
    }
}
