package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import dev.luxd.server.Refusal;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.resource.StandInResources;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AsyncReadsTest {
    private final Queue<Runnable> work = new ConcurrentLinkedQueue<>();
    private final AtomicInteger computations = new AtomicInteger();
    private FakeClockServer server;
    private RawClient client;

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @Test
    void aRetransmissionDoesNotStartTheWorkAgain() throws IOException {
        start(work::add);
        Packet request = client.send(Packet.get("/slow?a"));
        client.send(request.encode());
        server.assertNothingSent();
        assertThat(work).hasSize(1);
        work.remove().run();
        assertThat(client.receive()).extracting(Packet::type, Packet::text).containsExactly(Packet.ACK, "a1");
        server.assertNothingSent();
        client.send(request.encode());
        assertThat(client.receive().text()).as("after a lost answer").isEqualTo("a1");
        assertThat(work).isEmpty();
        server.advance(Duration.ofSeconds(46));
        client.send(request.encode());
        server.settle();
        assertThat(work).as("too late to be a retransmission").hasSize(1);
    }

    @Test
    void laterBlocksComeFromTheSameBody() throws IOException {
        start(job -> new Thread(job).start());
        String query = "x".repeat(100);
        assertThat(client.whole(Packet.get("/slow?" + query), 0)).isEqualTo(query + 1);
        assertThat(computations).hasValue(1);
    }

    @Test
    void theNumberInFlightIsBounded() throws IOException {
        start(work::add);
        IntStream.range(0, AsyncReads.MAX_IN_FLIGHT).forEach(i -> client.send(Packet.get("/slow?a")));
        assertThat(client.ask(Packet.get("/slow?a")).code()).isEqualTo("5.03");
        work.remove().run();
        assertThat(client.receive().code()).isEqualTo("2.05");
        client.send(Packet.get("/slow?a"));
        server.assertNothingSent();
        assertThat(work).hasSize(AsyncReads.MAX_IN_FLIGHT);
    }

    @Test
    void aFullExecutorIsUnavailable() throws IOException {
        start(job -> {
            throw new RejectedExecutionException();
        });
        for (int i = 0; i <= AsyncReads.MAX_IN_FLIGHT; i++) {
            assertThat(client.ask(Packet.get("/slow?a")))
                    .extracting(Packet::code, Packet::text)
                    .containsExactly("5.03", "too many reads of /slow at once; try again");
        }
    }

    @Test
    void aRefusedQueryReachesTheClientAndAWaitingThread() throws Exception {
        Resource slow = start(job -> new Thread(job).start());
        assertThat(client.ask(Packet.get("/slow")).code()).isEqualTo("4.00");
        assertThatThrownBy(() -> slow.awaitRead(List.of(), Duration.ofMinutes(1)))
                .isInstanceOf(Refusal.class)
                .hasMessage("needs a query");
        Snapshot snapshot =
                slow.awaitRead(List.of("a"), Duration.ofMinutes(1)).known().orElseThrow();
        assertThat(snapshot.body(slow.formats().get(0)).bytes()).asString().isEqualTo("a1");
    }

    @Test
    void workIsSkippedWhenItsThreadHasStoppedWaiting() throws IOException {
        Resource slow = start(work::add);
        assertThatThrownBy(() -> slow.awaitRead(List.of("a"), Duration.ZERO)).hasMessageContaining("took too long");
        work.remove().run();
        assertThat(computations).hasValue(0);
    }

    private Resource start(Executor executor) throws IOException {
        Resource slow = StandInResources.asynchronous(executor, query -> {
            if (query.isEmpty()) {
                throw Refusal.bad("needs a query");
            }
            return query.get(0) + computations.incrementAndGet();
        });
        server = new FakeClockServer(slow, false);
        client = server.client;
        return slow;
    }
}
