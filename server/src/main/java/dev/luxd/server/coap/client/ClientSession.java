package dev.luxd.server.coap.client;

import dev.luxd.server.Threads;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Option;
import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.eclipse.californium.elements.UDPConnector;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.SystemConfig;
import org.eclipse.californium.elements.config.UdpConfig;
import org.eclipse.californium.scandium.config.DtlsConfig;

/** A socket towards one server, for one thread. A failure is an {@link IOException} of one line. */
public final class ClientSession implements AutoCloseable {
    /** The largest block that CoAP has. */
    public static final int FULL_BLOCK = 1024;

    private static final int LARGEST_BODY = 1 << 20;

    private final InetSocketAddress server;
    private final Duration patience;
    private final Optional<DtlsClientHandshake> handshake;
    private final CoapEndpoint endpoint;
    private final ScheduledExecutorService worker =
            Executors.newSingleThreadScheduledExecutor(Threads.named("coap-client"));

    /**
     * Sends nothing yet.
     *
     * @param credentials empty for plain CoAP
     * @param patience how long a message may go unanswered
     * @param block the size of the blocks in which a long body is sent
     */
    public ClientSession(CoapUri target, Optional<DtlsCredentials> credentials, Duration patience, int block)
            throws IOException {
        this.server = target.lookUp();
        if (server.getAddress().isMulticastAddress()) {
            throw new IOException(target.host() + " is a group, not one server");
        }
        this.patience = patience;
        this.handshake = credentials.map(DtlsClientHandshake::new);
        InetSocketAddress local = new InetSocketAddress(
                Addresses.facing(server).orElseThrow(() -> new IOException("no route to " + target.host())), 0);
        // Made here, in memory: Californium's standard configuration writes a file.
        Configuration tuning = new Configuration(
                        SystemConfig.DEFINITIONS, CoapConfig.DEFINITIONS, UdpConfig.DEFINITIONS, DtlsConfig.DEFINITIONS)
                .set(CoapConfig.MAX_MESSAGE_SIZE, block)
                .set(CoapConfig.PREFERRED_BLOCK_SIZE, block)
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, LARGEST_BODY)
                .set(CoapConfig.MAX_ACTIVE_PEERS, 16)
                .set(CoapConfig.DEDUPLICATOR, CoapConfig.DEDUPLICATOR_PEERS_MARK_AND_SWEEP)
                .set(UdpConfig.UDP_RECEIVER_THREAD_COUNT, 1)
                .set(UdpConfig.UDP_SENDER_THREAD_COUNT, 1);
        this.endpoint = new CoapEndpoint.Builder()
                .setConfiguration(tuning)
                .setConnector(handshake
                        .map(dtls -> dtls.connector(tuning, local))
                        .orElseGet(() -> new UDPConnector(local, tuning)))
                .build();
        endpoint.setExecutors(worker, worker);
        try {
            endpoint.start();
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    public ClientResponse get(CoapUri target) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, Request::newGet));
    }

    /** Sends text. {@code accept} is the format wanted for the answer, or -1 for any. */
    public ClientResponse put(CoapUri target, String text, int accept) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, () -> {
            Request request = Request.newPut().setPayload(text);
            request.getOptions().setContentFormat(0);
            if (accept >= 0) {
                request.getOptions().setAccept(accept);
            }
            return request;
        }));
    }

    /** {@code format} is -1 where there is no body. */
    public ClientResponse post(CoapUri target, String body, int format) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, () -> {
            Request request = Request.newPost().setPayload(body);
            request.getOptions().setContentFormat(format);
            return request;
        }));
    }

    public ClientResponse delete(CoapUri target) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, Request::newDelete));
    }

    /** Registers as an observer, once to a session. Notifications are passed on from another thread. */
    Response observe(CoapUri target, Consumer<Response> notifications) throws IOException, InterruptedException {
        endpoint.addNotificationListener((request, response) -> notifications.accept(response));
        return exchange(target, () -> Request.newGet().setObserve());
    }

    /** Deregisters, and waits a moment for that to have left. Failing that, the server finds out by itself. */
    void forget(CoapUri target, Token token, Duration moment) throws InterruptedException {
        Request request = Request.newGet().setObserveCancel();
        request.setToken(token);
        send(target, request, moment);
    }

    /** Repeats a request that the server wants echoed (RFC 9175, section 2.3). */
    private Response exchange(CoapUri target, Supplier<Request> fresh) throws IOException, InterruptedException {
        Response response = answerTo(target, fresh.get());
        Option echo = response.getOptions().getOtherOption(StandardOptionRegistry.ECHO);
        if (echo == null || response.getCode() != CoAP.ResponseCode.UNAUTHORIZED) {
            return response;
        }
        Request again = fresh.get();
        again.getOptions().addOption(echo);
        return answerTo(target, again);
    }

    private Response answerTo(CoapUri target, Request request) throws IOException, InterruptedException {
        PendingRequest pending = send(target, request, patience);
        Response response = request.getResponse();
        if (response == null) {
            String trouble = trouble(target.origin(), request, pending.wasSent());
            request.cancel();
            throw new IOException(trouble);
        }
        return response;
    }

    private PendingRequest send(CoapUri target, Request request, Duration limit) throws InterruptedException {
        request.setDestinationContext(new AddressEndpointContext(server));
        OptionSet options = request.getOptions();
        if (target.isNamed()) {
            options.setUriHost(target.host().toLowerCase(Locale.ROOT));
        }
        target.path().forEach(options::addUriPath);
        target.query().forEach(options::addUriQuery);
        request.setUriIsApplied();
        PendingRequest pending = new PendingRequest(request);
        endpoint.sendRequest(request);
        pending.await(limit);
        return pending;
    }

    private String trouble(String origin, Request request, boolean sent) {
        Optional<DtlsClientHandshake> unfinished = handshake.filter(dtls -> !sent && dtls.begun());
        Throwable unsent = request.getSendError();
        if (unfinished.isPresent()) {
            return unsent == null
                    ? "the DTLS handshake with " + origin + " timed out: "
                            + unfinished.get().stalled()
                    : "the DTLS handshake with " + origin + " failed: "
                            + unfinished.get().failed(unsent);
        } else if (unsent != null) {
            return "cannot send to " + origin + ": " + Messages.why(unsent);
        } else if (request.getOnResponseError() != null) {
            return "cannot use the answer of " + origin + ": " + Messages.why(request.getOnResponseError());
        } else if (request.isRejected()) {
            return origin + " rejected the request with a Reset";
        }
        return "timed out with no answer from " + origin + "; check the address, the port and that the server runs";
    }

    @Override
    public void close() {
        endpoint.destroy();
        worker.shutdownNow();
    }
}
