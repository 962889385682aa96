package dev.luxd.server.coap;

import dev.luxd.sensors.chip.Values;
import dev.luxd.server.Refusal;
import dev.luxd.server.Refusal.Reason;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.WritePolicy;
import dev.luxd.server.coap.exchange.BlockTransfers;
import dev.luxd.server.coap.exchange.BlockUploads;
import dev.luxd.server.coap.exchange.CoapCall;
import dev.luxd.server.coap.exchange.MaxAge;
import dev.luxd.server.coap.exchange.ReadRequest;
import dev.luxd.server.coap.message.RefusedRequest;
import dev.luxd.server.coap.observe.ObservationRegistry;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.Transport;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.resource.EncodedBody;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Resource.Trait;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.MessageDeliverer;

/** Answers every request: it is admitted, routed, checked, and then read or written. */
final class RequestDispatcher {
    private final Function<List<String>, Resource> findByPath;
    private final CoapAdmission admission;
    private final WritePolicy writePolicy;
    private final EventLoop loop;
    private final ServerCounters counters;
    private final BlockTransfers blocks;
    private final BlockUploads uploads;
    private final BlockPacer blockPacer;
    private final ObservationRegistry observations;
    private final PendingReads pendingReads;
    private final AsyncReads asyncReads;

    /** {@code findByPath} gives the resource at the segments of a path, or throws a {@link Refusal}. */
    RequestDispatcher(
            List<Resource> resources,
            Function<List<String>, Resource> findByPath,
            CoapAdmission admission,
            WritePolicy writePolicy,
            Limits limits,
            EventLoop loop,
            ServerCounters counters) {
        this.findByPath = findByPath;
        this.admission = admission;
        this.writePolicy = writePolicy;
        this.loop = loop;
        this.counters = counters;
        this.blocks = new BlockTransfers(loop.clock());
        this.uploads = new BlockUploads(limits.bodySize(), loop.clock());
        this.blockPacer = new BlockPacer(admission.requestRate(), loop);
        this.asyncReads = new AsyncReads(loop, this::answerAsync);
        this.observations = new ObservationRegistry(resources, limits, blocks, loop, counters);
        this.pendingReads = new PendingReads(
                resources, loop, (read, outcome) -> runOrRefuse(read.call(), () -> answer(read, outcome)));
    }

    /** What the endpoint of this transport hands its messages to. */
    MessageDeliverer delivererFor(Transport transport) {
        return new MessageDeliverer() {
            @Override
            public void deliverRequest(Exchange exchange) {
                dispatch(new CoapCall(exchange, transport));
            }

            @Override
            public void deliverResponse(Exchange exchange, Response response) {
                exchange.getRequest().setResponse(response);
            }
        };
    }

    private void dispatch(CoapCall call) {
        counters.count(ServerCounters.Event.REQUESTS);
        try {
            // Before the rate limit, which a forged source could otherwise use up. A multicast request is challenged
            // only once it is known to have an answer.
            if (!call.request().isMulticast() && challenge(call)) {
                return;
            }
            if (admission.admit(call)) {
                route(call);
            } else {
                call.transport().forgetRequest(call.exchange());
            }
        } catch (RuntimeException e) {
            answerWithError(call, e);
        }
    }

    /** If the source must be verified first, asks it to repeat the request with an Echo option, and returns true. */
    private boolean challenge(CoapCall call) {
        EchoVerifier echo = admission.echo();
        // An observer has been verified, and goes on showing that it is there by its acknowledgements.
        if (echo == null || echo.isVerified(call) || observations.hasObservations(call.sender())) {
            return false;
        }
        counters.count(ServerCounters.Event.REFUSALS);
        call.transport().forgetRequest(call.exchange());
        call.send(echo.challenge(call));
        return true;
    }

    private void route(CoapCall call) {
        if (call.request() instanceof RefusedRequest refused) {
            throw refused.refusal();
        }
        OptionSet options = call.options();
        if (options.hasProxyUri() || options.hasProxyScheme()) {
            throw new Refusal(Reason.NO_PROXYING, "this server is not a proxy");
        }
        if (call.request().isObserveCancel()) {
            observations.cancel(call);
        }
        Resource resource = findByPath.apply(options.getUriPath());
        CoAP.Code method = call.request().getCode();
        if (!allows(resource, method)) {
            throw new Refusal(
                    Reason.METHOD_NOT_ALLOWED,
                    "use "
                            + Stream.of(CoAP.Code.values())
                                    .filter(other -> allows(resource, other))
                                    .map(Enum::name)
                                    .collect(Collectors.joining(" or ")));
        }
        if (call.request().isMulticast()) {
            checkMulticast(call, resource);
        }
        boolean reads = method == CoAP.Code.GET || method == CoAP.Code.FETCH;
        if (!reads || resource.has(Trait.PRIVILEGED)) {
            writePolicy.authorize(call.requester());
        }
        Optional<Response> nextBlockWanted = uploads.receive(call, resource);
        if (nextBlockWanted.isPresent()) {
            blockPacer.send(call, nextBlockWanted.get());
            return;
        }
        Optional<Response> laterBlock = blocks.continueTransfer(call, resource);
        if (laterBlock.isPresent()) {
            observations.numberLaterBlock(call, laterBlock.get());
            blockPacer.send(call, laterBlock.get());
        } else if (call.options().hasIfNoneMatch()) {
            throw new Refusal(Reason.PRECONDITION_FAILED, "the resource exists");
        } else if (reads) {
            read(ReadRequest.of(call, resource));
        } else if (method == CoAP.Code.POST) {
            measure(call, resource);
        } else {
            write(call, resource);
        }
    }

    private static void checkMulticast(CoapCall call, Resource resource) {
        if (!resource.path().equals(ResourceTree.DISCOVERY)) {
            throw new Refusal(Reason.METHOD_NOT_ALLOWED, "only discovery is answered by multicast");
        }
        // Their answers would pass by the Echo challenge, and RFC 7959, section 2.8, leaves them to unicast.
        if (call.options().hasBlock1() || BlockTransfers.asksForLaterBlock(call)) {
            throw Refusal.bad("only the first block is sent by multicast");
        }
    }

    private static boolean allows(Resource resource, CoAP.Code method) {
        return switch (method) {
            case GET -> true;
            case FETCH -> resource.has(Trait.FETCH);
            case POST -> resource.measuresOnRequest();
            case PUT -> resource.schema().isPresent();
            case PATCH, IPATCH -> resource.has(Trait.PATCH);
            default -> false;
        };
    }

    private void read(ReadRequest read) {
        if (read.resource().isAsynchronous()) {
            asyncReads.start(read);
            return;
        }
        Outcome<Snapshot> outcome = read.resource().read(read.call().query());
        // A cancellation must not overtake its registration, which may be pending although the content has just come.
        boolean mustQueue = read.call().request().isObserveCancel() && pendingReads.hasAny(read.resource());
        if (outcome instanceof Outcome.Pending<Snapshot> || mustQueue) {
            pendingReads.add(read);
        } else {
            answer(read, outcome);
        }
    }

    private void answer(ReadRequest read, Outcome<Snapshot> outcome) {
        if (read.call().request().isObserveCancel()) {
            // Cancel again: the registration may have been pending too, and been answered just before this request.
            observations.cancel(read.call());
        }
        if (outcome instanceof Outcome.Failed<Snapshot> failure) {
            throw new Refusal(Reason.UNAVAILABLE, failure.reason());
        }
        Snapshot snapshot = ((Outcome.Ready<Snapshot>) outcome).value();
        EncodedBody body = read.firstBody(snapshot);
        CoapCall call = read.call();
        if (call.request().isMulticast() && (body.bytes().length == 0 || challenge(call))) {
            return;
        }
        Response response = content(read, body, MaxAge.ofAnswer(snapshot));
        if (call.request().isObserve()) {
            observations.register(read, snapshot, response);
        } else {
            call.send(response);
        }
    }

    private void answerAsync(ReadRequest read, CompletableFuture<AsyncReads.Result> completed) {
        try {
            AsyncReads.Result result = completed.join();
            read.call().send(content(read, result.body(), result.maxAge()));
        } catch (RuntimeException e) {
            answerWithError(read.call(), Refusal.unwrap(e));
        }
    }

    /** 2.03 if the client has this body already, and otherwise 2.05. */
    private Response content(ReadRequest read, EncodedBody body, Duration maxAge) {
        CoapCall call = read.call();
        if (call.options().getETagCount() > 0 && call.options().containsETag(body.tag())) {
            Response valid = new Response(CoAP.ResponseCode.VALID);
            valid.getOptions().addETag(body.tag()).setMaxAge(maxAge.toSeconds());
            return valid;
        }
        return blocks.startTransfer(call, read.resource(), CoAP.ResponseCode.CONTENT, body, maxAge);
    }

    private void write(CoapCall call, Resource resource) {
        OptionSet options = call.options();
        boolean put = call.request().getCode() == CoAP.Code.PUT;
        int number = options.hasContentFormat() ? options.getContentFormat() : ContentFormat.TEXT.number();
        ContentFormat requestFormat = (put ? ContentFormat.of(number) : ContentFormat.ofEtch(number))
                .orElseThrow(() -> new Refusal(
                        Reason.UNSUPPORTED_FORMAT,
                        "Content-Format must be " + (put ? "" : "320, 322 or ") + "one of " + resource.formats()));
        int format = call.negotiateFormat(resource.formats(), requestFormat.number());
        byte[] body = call.request().getPayload();
        List<BodyEntry> entries =
                put ? BodyDecoder.values(body, requestFormat) : BodyDecoder.patch(body, requestFormat);
        Values request = resource.check(entries);
        // A text body of name=value pairs is answered with the same pairs, since the usual text answer holds only the
        // primary field.
        boolean answerWithPairs = requestFormat == ContentFormat.TEXT
                && format == requestFormat.number()
                && !entries.get(entries.size() - 1).name().isEmpty();
        writePolicy.charge(call.requester());
        answerWhenDone(
                call,
                resource,
                resource.write(request, options.getIfMatch()),
                applied -> answerWithPairs ? applied.pairs(request.entries().keySet()) : applied.body(format));
    }

    /** The answer travels in the ACK. Meanwhile the duplicate detector keeps a retransmission from measuring again. */
    private void measure(CoapCall call, Resource resource) {
        int format = call.negotiateFormat(resource.formats(), resource.formats().get(0));
        resource.checkMeasureRequest(call.request().getPayload(), call.options().getIfMatch());
        writePolicy.charge(call.requester());
        answerWhenDone(call, resource, resource.measure(), result -> result.body(format));
    }

    private void answerWhenDone(
            CoapCall call, Resource resource, CompletableFuture<Snapshot> work, Function<Snapshot, EncodedBody> body) {
        CompletableFuture<?> unused = work.whenCompleteAsync(
                (result, failure) -> runOrRefuse(call, () -> {
                    if (failure != null) {
                        throw Refusal.unwrap(failure);
                    }
                    call.send(blocks.startTransfer(
                            call, resource, CoAP.ResponseCode.CHANGED, body.apply(result), Duration.ZERO));
                }),
                loop);
    }

    /** Runs a step of a request, and turns whatever it throws into the answer. */
    private void runOrRefuse(CoapCall call, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            answerWithError(call, e);
        }
    }

    private void answerWithError(CoapCall call, RuntimeException failure) {
        if (failure instanceof Refusal refusal) {
            refuse(call, refusal);
        } else {
            loop.logBug(failure);
            refuse(call, new Refusal(Reason.INTERNAL_ERROR, "internal error; see the server's log"));
        }
    }

    private void refuse(CoapCall call, Refusal refusal) {
        counters.count(ServerCounters.Event.REFUSALS);
        call.transport().forgetRequest(call.exchange());
        if (call.request().isObserve()) {
            // A client treats an error with an observation's token as the end of it (RFC 7641, section 3.2).
            observations.cancel(call);
        }
        if (call.request().isMulticast()) {
            return;
        }
        Response response = call.error(refusal);
        if (refusal.reason() == Reason.TOO_LARGE) {
            response.getOptions().setSize1(admission.bodySize());
        }
        call.send(response);
    }
}
