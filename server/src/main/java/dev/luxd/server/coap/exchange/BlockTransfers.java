package dev.luxd.server.coap.exchange;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Refusal;
import dev.luxd.server.coap.transport.PayloadBudget;
import dev.luxd.server.resource.EncodedBody;
import dev.luxd.server.resource.Resource;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import org.eclipse.californium.core.coap.BlockOption;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Response;
import org.jspecify.annotations.Nullable;

/**
 * Turns content into responses, block-wise (RFC 7959) where it is long. Later blocks come from the body that the first
 * came from, which is shared and not copied, so a slow client can fetch a fast-changing resource whole.
 */
public final class BlockTransfers {
    private static final int MAX_TRANSFERS = 512;
    private static final int MAX_BYTES = 4 << 20;
    private static final int MAX_BYTES_OF_SLOW_READS = 8 << 20;
    private static final Duration LIFETIME = Duration.ofSeconds(100);
    /** How long the request for the next block is expected after a block: enough for one retransmission. */
    private static final Duration NEXT_BLOCK_TIMEOUT = Duration.ofSeconds(4);
    /** How long a transfer is kept after its last block, in case the request for that block is retransmitted. */
    private static final Duration LIFETIME_WHEN_COMPLETE = NEXT_BLOCK_TIMEOUT.multipliedBy(2);

    /** The request's body is part of the key, since it selects the answer (RFC 8132, section 2). */
    private record Key(OperationKey operation, int accept, ByteBuffer requestBody) {
        static Key of(CoapCall call, Resource resource) {
            boolean get = call.request().getCode() == CoAP.Code.GET;
            return new Key(
                    OperationKey.of(call, resource),
                    call.options().getAccept(),
                    ByteBuffer.wrap(get ? new byte[0] : call.request().getPayload()));
        }

        Key withoutBody() {
            return new Key(operation, accept, ByteBuffer.allocate(0));
        }
    }

    /** One answer, and how far its client has come. */
    public static final class Transfer {
        private final CoAP.ResponseCode code;
        private final EncodedBody body;
        private final Duration maxAge;
        private long lastBlockAtNanos;
        private boolean laterBlockRequested;
        private boolean complete;

        private Transfer(CoAP.ResponseCode code, EncodedBody body, Duration maxAge) {
            this.code = code;
            this.body = body;
            this.maxAge = maxAge;
        }

        /** Whether the client has asked for any block but the first. */
        public boolean laterBlockRequested() {
            return laterBlockRequested;
        }

        /** Whether blocks remain, and the request for the next one may still be on its way. */
        public boolean isInProgress(long nowNanos) {
            return !complete && nowNanos - lastBlockAtNanos < NEXT_BLOCK_TIMEOUT.toNanos();
        }

        private boolean hasExpired(long nowNanos) {
            return nowNanos - lastBlockAtNanos > (complete ? LIFETIME_WHEN_COMPLETE : LIFETIME).toNanos();
        }
    }

    private final SizeLimitedMap<Key, Transfer> transfers = new SizeLimitedMap<>(MAX_TRANSFERS, MAX_BYTES);
    /** The answers of asynchronous resources cannot be made again, so other answers must not displace them. */
    private final SizeLimitedMap<Key, Transfer> slowReads =
            new SizeLimitedMap<>(MAX_TRANSFERS, MAX_BYTES_OF_SLOW_READS);

    private final Timebase clock;

    public BlockTransfers(Timebase clock) {
        this.clock = clock;
    }

    /**
     * The whole body, or the block of it that the request asks for.
     *
     * @throws Refusal if the block does not exist, or there is no room for the answer of an asynchronous resource
     */
    public Response startTransfer(
            CoapCall call, Resource resource, CoAP.ResponseCode code, EncodedBody body, Duration maxAge) {
        if (!call.options().hasBlock2()
                && body.bytes().length <= call.payloadBudget().maxPayload()) {
            Response response = withoutPayload(code, body, maxAge);
            response.setPayload(body.bytes());
            return response;
        }
        Transfer transfer = new Transfer(code, body, maxAge);
        Response response = block(call, transfer);
        if (response.getPayloadSize() < body.bytes().length) {
            keep(Key.of(call, resource), transfer);
        }
        return response;
    }

    /**
     * The requested block of an earlier answer; empty if the request must be carried out.
     *
     * @throws Refusal if the answer is no longer kept, and this request cannot make it again
     */
    public Optional<Response> continueTransfer(CoapCall call, Resource resource) {
        if (!asksForLaterBlock(call)) {
            return Optional.empty();
        }
        Transfer transfer = find(call, resource);
        // A transfer also ends when the resource loses its content: its sensor has failed, or its settings changed.
        boolean withdrawn = resource.publisher()
                .filter(publisher -> publisher.latest().known().isEmpty())
                .isPresent();
        if (transfer != null && !withdrawn) {
            return Optional.of(block(call, transfer));
        }
        CoAP.Code method = call.request().getCode();
        boolean completeRead = method == CoAP.Code.GET
                || (method == CoAP.Code.FETCH && call.request().getPayloadSize() > 0);
        if (!completeRead || resource.isAsynchronous()) {
            throw new Refusal(Refusal.Reason.INCOMPLETE, "the rest of that answer is gone; read the resource again");
        }
        return Optional.empty();
    }

    /** The latest block-wise answer to this request, if it is still kept. */
    public @Nullable Transfer find(CoapCall call, Resource resource) {
        Transfer transfer = (resource.isAsynchronous() ? slowReads : transfers).get(Key.of(call, resource));
        return transfer == null || transfer.hasExpired(clock.nanos()) ? null : transfer;
    }

    public static boolean asksForLaterBlock(CoapCall call) {
        return call.options().hasBlock2() && call.options().getBlock2().getNum() > 0;
    }

    private void keep(Key key, Transfer transfer) {
        int bytes = transfer.body.bytes().length + key.requestBody().remaining();
        if (key.operation().resource().isAsynchronous()) {
            if (!slowReads.putUnlessFull(key, transfer, bytes, other -> other.isInProgress(clock.nanos()))) {
                throw new Refusal(Refusal.Reason.UNAVAILABLE, "too many long answers are being fetched; try again");
            }
            return;
        }
        transfers.put(key, transfer, bytes);
        if (key.requestBody().hasRemaining()) {
            // Most clients leave the body out when they ask for later blocks (RFC 7959, section 2.7).
            transfers.put(key.withoutBody(), transfer, bytes);
        }
    }

    private Response block(CoapCall call, Transfer transfer) {
        byte[] bytes = transfer.body.bytes();
        PayloadBudget budget = call.payloadBudget();
        BlockOption requested = call.options().getBlock2();
        int size = requested == null ? budget.blockSize() : Math.min(requested.getSize(), budget.blockSize());
        int from = requested == null ? 0 : requested.getOffset();
        if (from > 0 && from >= bytes.length) {
            throw new Refusal(Refusal.Reason.BAD_OPTION, "that block is past the end of " + bytes.length + " bytes");
        }
        int to = Math.min(from + size, bytes.length);
        Response response = withoutPayload(transfer.code, transfer.body, transfer.maxAge);
        response.getOptions().setBlock2(BlockOption.size2Szx(size), to < bytes.length, from / size);
        if (from == 0) {
            response.getOptions().setSize2(bytes.length);
        }
        response.setPayload(Arrays.copyOfRange(bytes, from, to));
        transfer.lastBlockAtNanos = clock.nanos();
        transfer.laterBlockRequested |= from > 0;
        transfer.complete = to == bytes.length;
        return response;
    }

    private static Response withoutPayload(CoAP.ResponseCode code, EncodedBody body, Duration maxAge) {
        Response response = new Response(code);
        response.getOptions().setContentFormat(body.format()).addETag(body.tag());
        if (code == CoAP.ResponseCode.CONTENT) {
            response.getOptions().setMaxAge(maxAge.toSeconds());
        }
        return response;
    }
}
