package dev.luxd.server.coap.exchange;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.Refusal;
import dev.luxd.server.resource.Resource;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.californium.core.coap.BlockOption;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;

/**
 * Puts together the bodies of requests that come in blocks (RFC 7959). Californium can do this too, but ignores
 * Request-Tag, and would take blocks before their sender has been admitted.
 */
public final class BlockUploads {
    private static final int MAX_UPLOADS = 256;
    private static final Duration LIFETIME = Duration.ofSeconds(100);

    /** The options are those of the first block, which alone may carry a precondition. */
    private record Upload(OptionSet options, ByteArrayOutputStream body, long lastBlockAtNanos) {}

    private final LruMap<OperationKey, Upload> uploads = new LruMap<>(MAX_UPLOADS);
    private final int maxBodySize;
    private final Timebase clock;

    public BlockUploads(int maxBodySize, Timebase clock) {
        this.maxBodySize = maxBodySize;
        this.clock = clock;
    }

    /**
     * Takes the block that a request carries.
     *
     * @return the answer that asks for the next block; empty if the call now has the whole request
     * @throws Refusal if the block does not continue the body, or makes it too long
     */
    public Optional<Response> receive(CoapCall call, Resource resource) {
        BlockOption block = call.options().getBlock1();
        if (block == null || BlockTransfers.asksForLaterBlock(call)) {
            return Optional.empty();
        }
        byte[] part = call.request().getPayload();
        checkSize(call.options(), block, part.length);
        OperationKey key = OperationKey.of(call, resource);
        Upload upload =
                block.getNum() == 0 ? new Upload(call.options(), new ByteArrayOutputStream(), 0) : continued(key, call);
        upload.body().writeBytes(part);
        if (block.isM()) {
            uploads.put(key, new Upload(upload.options(), upload.body(), clock.nanos()));
            return Optional.of(askForNext(call, block));
        }
        uploads.remove(key);
        call.exchange()
                .setRequest(
                        whole(call.request(), upload.options(), upload.body().toByteArray()));
        call.exchange().setBlock1ToAck(block);
        return Optional.empty();
    }

    private void checkSize(OptionSet options, BlockOption block, int length) {
        boolean lastFits = block.isBERT() || length <= block.getSize();
        boolean isFull = block.isBERT() ? length > 0 && length % block.getSize() == 0 : length == block.getSize();
        if (block.isM() ? !isFull : !lastFits) {
            throw Refusal.bad("a block of size " + block.getSize() + " cannot have " + length + " bytes");
        }
        if (block.getOffset() + length > maxBodySize || (options.hasSize1() && options.getSize1() > maxBodySize)) {
            throw new Refusal(Refusal.Reason.TOO_LARGE, "a body has at most " + maxBodySize + " bytes");
        }
    }

    private Upload continued(OperationKey key, CoapCall call) {
        Upload upload = uploads.get(key);
        if (upload == null
                || clock.nanos() - upload.lastBlockAtNanos() > LIFETIME.toNanos()
                || upload.body().size() != call.options().getBlock1().getOffset()
                || upload.options().getContentFormat() != call.options().getContentFormat()) {
            throw new Refusal(Refusal.Reason.INCOMPLETE, "that block continues no body; begin again with block 0");
        }
        return upload;
    }

    /** The answer to the first block may ask for smaller ones (RFC 7959, section 2.5). */
    private static Response askForNext(CoapCall call, BlockOption block) {
        int preferred = BlockOption.size2Szx(call.payloadBudget().blockSize());
        boolean keepsSize = block.getNum() > 0 || block.isBERT();
        Response response = new Response(CoAP.ResponseCode.CONTINUE);
        response.getOptions()
                .setBlock1(keepsSize ? block.getSzx() : Math.min(block.getSzx(), preferred), true, block.getNum());
        return response;
    }

    private static Request whole(Request last, OptionSet firstOptions, byte[] body) {
        Request whole = new Request(last.getCode(), last.getType());
        whole.setMID(last.getMID()).setToken(last.getToken()).setSourceContext(last.getSourceContext());
        whole.setLocalAddress(last.getLocalAddress(), last.isMulticast());
        whole.setOptions(firstOptions).setPayload(body);
        whole.getOptions().removeBlock1();
        // How to answer may be said with the last block alone.
        if (last.getOptions().hasBlock2()) {
            whole.getOptions().setBlock2(last.getOptions().getBlock2());
        }
        if (last.getOptions().hasObserve()) {
            whole.getOptions().setObserve(last.getOptions().getObserve());
        }
        return whole;
    }
}
