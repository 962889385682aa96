package dev.luxd.server.coap;

import dev.luxd.server.Refusal;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.exchange.MaxAge;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.exchange.SizeLimitedMap;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.resource.EncodedBody;
import dev.luxd.server.resource.Resource;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.eclipse.californium.core.coap.Token;

/**
 * Reads of asynchronous resources, which are computed and encoded off the event loop and then answered on it. As with
 * {@link PendingReads}, the answer travels in the ACK, so a client retransmits its request until the answer arrives.
 * A retransmission does not start the work again.
 */
final class AsyncReads {
    static final int MAX_IN_FLIGHT = 64;

    private static final int MAX_FINISHED = 64;
    private static final int MAX_FINISHED_BYTES = 2 << 20;
    /** MAX_TRANSMIT_SPAN: how long a client may go on retransmitting a request (RFC 7252, section 4.8.2). */
    private static final Duration RETRANSMISSION_SPAN = Duration.ofSeconds(45);

    /** The answer to one read. It leaves out the snapshot, which may be many times the size of its encoding. */
    record Result(EncodedBody body, Duration maxAge) {}

    /** Equal for a request and its retransmissions. */
    private record Key(CoapCall.Sender sender, int messageId, Token token, Resource resource, List<String> query) {}

    private record Finished(CompletableFuture<Result> result, long finishedAtNanos) {}

    private final Set<Key> running = new HashSet<>();
    /** Kept in case the answer is lost. */
    private final SizeLimitedMap<Key, Finished> finished = new SizeLimitedMap<>(MAX_FINISHED, MAX_FINISHED_BYTES);

    private final EventLoop loop;
    private final BiConsumer<ReadRequest, CompletableFuture<Result>> answer;
    private int inFlight;

    /** {@code answer} is called on the loop, with a future that has completed. */
    AsyncReads(EventLoop loop, BiConsumer<ReadRequest, CompletableFuture<Result>> answer) {
        this.loop = loop;
        this.answer = answer;
    }

    /** Throws a {@link Refusal} if too many reads are in flight, here or in the resource's executor. */
    void start(ReadRequest read) {
        CoapCall call = read.call();
        Key key = new Key(
                call.sender(), call.request().getMID(), call.request().getToken(), read.resource(), call.query());
        // A reliable transport has no message ids and no retransmissions: an equal key there is a new request.
        if (!call.transport().isReliable() && handleRetransmission(key, read)) {
            return;
        }
        if (inFlight == MAX_IN_FLIGHT) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, "too many slow reads at once; try again");
        }
        CompletableFuture<Result> result = read.resource()
                .readAsync(call.query(), snapshot -> new Result(read.firstBody(snapshot), MaxAge.ofAnswer(snapshot)));
        inFlight++;
        running.add(key);
        CompletableFuture<?> unused = result.whenCompleteAsync(
                (value, failure) -> {
                    inFlight--;
                    running.remove(key);
                    finished.put(
                            key,
                            new Finished(result, loop.clock().nanos()),
                            failure == null ? value.body().bytes().length : 0);
                    answer.accept(read, result);
                },
                loop);
    }

    /** Returns false if the request is new. A retransmission is ignored while its work runs, and answered again after. */
    private boolean handleRetransmission(Key key, ReadRequest read) {
        Finished earlier = finished.get(key);
        if (earlier != null && loop.clock().nanos() - earlier.finishedAtNanos() <= RETRANSMISSION_SPAN.toNanos()) {
            answer.accept(read, earlier.result());
            return true;
        }
        return running.contains(key);
    }
}
