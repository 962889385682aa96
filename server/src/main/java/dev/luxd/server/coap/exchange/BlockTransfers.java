package dev.luxd.server.coap.exchange;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.Refusal;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.resource.EncodedBody;
import dev.luxd.server.resource.Resource;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.eclipse.californium.core.coap.BlockOption;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Response;

/**
 * Turns content into responses, block-wise (RFC 7959) where it is long. Later blocks come from the body that the first
 * came from, which is shared and not copied, so a slow client can fetch a fast-changing resource whole.
 */
public final class BlockTransfers {
    private static final int MAX_TRANSFERS = 512;
    private static final Duration LIFETIME = Duration.ofSeconds(100);
    /** How long the request for the next block is expected after a block: enough for one retransmission. */
    private static final Duration NEXT_BLOCK_TIMEOUT = Duration.ofSeconds(4);
    /** How long a transfer is kept after its last block, in case the request for that block is retransmitted. */
    private static final Duration LIFETIME_WHEN_COMPLETE = NEXT_BLOCK_TIMEOUT.multipliedBy(2);

    private record Key(CoapCall.Sender sender, CoAP.Code method, Resource resource, List<String> query, int accept) {}

    /**
     * The state of one transfer.
     *
     * @param laterBlockRequested whether the last request was for a block other than the first
     * @param nextBlockExpected whether blocks remain, and this client is known to fetch more than the first
     */
    private record Transfer(
            CoAP.ResponseCode code,
            EncodedBody body,
            Duration maxAge,
            long lastBlockAtNanos,
            boolean laterBlockRequested,
            boolean nextBlockExpected) {
        boolean hasExpired(long nowNanos) {
            Duration lifetime = laterBlockRequested && !nextBlockExpected ? LIFETIME_WHEN_COMPLETE : LIFETIME;
            return nowNanos - lastBlockAtNanos > lifetime.toNanos();
        }

        boolean isInProgress(long nowNanos) {
            return nextBlockExpected && nowNanos - lastBlockAtNanos < NEXT_BLOCK_TIMEOUT.toNanos();
        }
    }

    private final LruMap<Key, Transfer> transfers = new LruMap<>(MAX_TRANSFERS);
    private final Timebase clock;

    public BlockTransfers(Timebase clock) {
        this.clock = clock;
    }

    /** The whole body, or the block of it that the request asks for. */
    public Response startTransfer(
            CoapCall call, Resource resource, CoAP.ResponseCode code, EncodedBody body, Duration maxAge) {
        return block(call, resource, code, body, maxAge);
    }

    /** The requested block of an earlier answer; empty if the request does not continue a current transfer. */
    public Optional<Response> continueTransfer(CoapCall call, Resource resource) {
        Transfer transfer = asksForLaterBlock(call) ? transfers.get(key(call, resource)) : null;
        if (transfer == null || transfer.hasExpired(clock.nanos())) {
            return Optional.empty();
        }
        // A transfer also ends when the resource loses its content: its sensor has failed, or its settings changed.
        boolean withdrawn = resource.publisher()
                .filter(publisher -> publisher.latest().known().isEmpty())
                .isPresent();
        return withdrawn
                ? Optional.empty()
                : Optional.of(block(call, resource, transfer.code(), transfer.body(), transfer.maxAge()));
    }

    /** Whether the client is in the middle of fetching the blocks of an earlier answer to this request. */
    public boolean isInProgress(CoapCall call, Resource resource) {
        Transfer transfer = transfers.get(key(call, resource));
        return transfer != null && transfer.isInProgress(clock.nanos());
    }

    public static boolean asksForLaterBlock(CoapCall call) {
        return call.options().hasBlock2() && call.options().getBlock2().getNum() > 0;
    }

    private Response block(
            CoapCall call, Resource resource, CoAP.ResponseCode code, EncodedBody body, Duration maxAge) {
        Response response = new Response(code);
        OptionSet options =
                response.getOptions().setContentFormat(body.format()).addETag(body.tag());
        if (code == CoAP.ResponseCode.CONTENT) {
            options.setMaxAge(maxAge.toSeconds());
        }
        byte[] bytes = body.bytes();
        PayloadBudget budget = call.payloadBudget();
        BlockOption requested = call.options().getBlock2();
        if (requested == null && bytes.length <= budget.maxPayload()) {
            response.setPayload(bytes);
            return response;
        }
        int size = requested == null ? budget.blockSize() : Math.min(requested.getSize(), budget.blockSize());
        int from = requested == null ? 0 : requested.getOffset();
        if (from > 0 && from >= bytes.length) {
            throw new Refusal(Refusal.Reason.BAD_OPTION, "that block is past the end of " + bytes.length + " bytes");
        }
        int to = Math.min(from + size, bytes.length);
        options.setBlock2(BlockOption.size2Szx(size), to < bytes.length, from / size);
        if (from == 0) {
            options.setSize2(bytes.length);
        }
        response.setPayload(Arrays.copyOfRange(bytes, from, to));
        if (bytes.length > size) {
            Key key = key(call, resource);
            Transfer previous = transfers.get(key);
            boolean fetchesLaterBlocks = from > 0 || (previous != null && previous.laterBlockRequested());
            boolean nextBlockExpected = to < bytes.length && fetchesLaterBlocks;
            transfers.put(key, new Transfer(code, body, maxAge, clock.nanos(), from > 0, nextBlockExpected));
        }
        return response;
    }

    private static Key key(CoapCall call, Resource resource) {
        return new Key(
                call.sender(),
                call.request().getCode(),
                resource,
                call.query(),
                call.options().getAccept());
    }
}
