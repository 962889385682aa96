package dev.luxd.server.coap.client;

import dev.luxd.server.coap.tcp.TcpClientConnector;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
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
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.UDPConnector;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.SystemConfig;
import org.eclipse.californium.elements.config.UdpConfig;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.jspecify.annotations.Nullable;

/**
 * A CoAP client for one server, over UDP, DTLS or TCP. Not thread-safe. Each {@link IOException} has a one-line message for
 * the user.
 */
public final class ClientSession implements AutoCloseable {
    /** The largest block size of RFC 7959. */
    public static final int MAX_BLOCK_SIZE = 1024;

    /** In place of a Content-Format, for a request without that option. */
    public static final int NO_FORMAT = -1;

    private static final int MAX_BODY_SIZE = 2 << 20;

    private final InetSocketAddress server;
    private final Duration timeout;
    private final Optional<DtlsClientHandshake> handshake;
    private final CoapEndpoint endpoint;
    private final ScheduledExecutorService worker = new RunToCompletionExecutor("coap-client");
    private final CompletableFuture<IOException> loss = new CompletableFuture<>();
    private volatile @Nullable Request latestRequest;

    /**
     * Opens a socket, and connects it if it is TCP. The DTLS handshake is left to the first request.
     *
     * @param credentials empty for plain CoAP
     * @param timeout how long to wait for the response to each message
     * @param blockSize the size of the blocks in which a long body is sent
     */
    public ClientSession(CoapUri target, Optional<DtlsCredentials> credentials, Duration timeout, int blockSize)
            throws IOException {
        this.server = target.socketAddress();
        if (server.getAddress().isMulticastAddress()) {
            throw new IOException(target.host() + " is a group, not one server");
        }
        this.timeout = timeout;
        this.handshake = credentials.map(DtlsClientHandshake::new);
        InetSocketAddress local = new InetSocketAddress(
                Addresses.facing(server).orElseThrow(() -> new IOException("no route to " + target.host())), 0);
        // Californium's standard configuration would write a properties file, so build one in memory.
        Configuration configuration = new Configuration(
                        SystemConfig.DEFINITIONS, CoapConfig.DEFINITIONS, UdpConfig.DEFINITIONS, DtlsConfig.DEFINITIONS)
                .set(CoapConfig.MAX_MESSAGE_SIZE, blockSize)
                .set(CoapConfig.PREFERRED_BLOCK_SIZE, blockSize)
                .set(CoapConfig.MAX_RESOURCE_BODY_SIZE, MAX_BODY_SIZE)
                .set(CoapConfig.TCP_NUMBER_OF_BULK_BLOCKS, 1)
                .set(CoapConfig.MAX_ACTIVE_PEERS, 16)
                .set(CoapConfig.DEDUPLICATOR, CoapConfig.DEDUPLICATOR_PEERS_MARK_AND_SWEEP)
                .set(UdpConfig.UDP_RECEIVER_THREAD_COUNT, 1)
                .set(UdpConfig.UDP_SENDER_THREAD_COUNT, 1);
        this.endpoint = new CoapEndpoint.Builder()
                .setConfiguration(configuration)
                .setConnector(connector(target, configuration, local))
                .build();
        endpoint.setExecutors(worker, worker);
        try {
            endpoint.start();
        } catch (IOException e) {
            close();
            throw new IOException("cannot connect to " + target.origin() + ": " + Messages.why(e), e);
        }
    }

    private Connector connector(CoapUri target, Configuration configuration, InetSocketAddress local) {
        if (target.scheme() == CoapUri.Scheme.COAP_TCP) {
            return new TcpClientConnector(server, timeout, this::queueLoss);
        }
        return handshake
                .map(dtls -> dtls.connector(configuration, local))
                .orElseGet(() -> new UDPConnector(local, configuration));
    }

    /** The worker reports it, so that the responses that came before the end are delivered first. */
    private void queueLoss(IOException reason) {
        try {
            worker.execute(() -> reportLoss(reason));
        } catch (RejectedExecutionException closed) {
            // The session ended the connection itself.
        }
    }

    private void reportLoss(IOException reason) {
        Request request = latestRequest;
        if (request != null && request.getResponse() == null) {
            request.setSendError(reason);
        }
        loss.complete(reason);
    }

    /** Completes, on another thread, with the reason why a TCP connection has ended. */
    CompletableFuture<IOException> loss() {
        return loss;
    }

    public ClientResponse get(CoapUri target) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, Request::newGet));
    }

    /** Sends plain text. {@code accept} is the Content-Format wanted for the response, or {@link #NO_FORMAT} for any. */
    public ClientResponse put(CoapUri target, String text, int accept) throws IOException, InterruptedException {
        return new ClientResponse(exchange(target, () -> {
            Request request = Request.newPut().setPayload(text);
            request.getOptions().setContentFormat(0);
            if (accept != NO_FORMAT) {
                request.getOptions().setAccept(accept);
            }
            return request;
        }));
    }

    /** {@code format} is {@link #NO_FORMAT} where there is no body. */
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

    /** Registers as an observer; call it at most once per session. Notifications arrive on another thread. */
    Response observe(CoapUri target, Consumer<Response> notifications) throws IOException, InterruptedException {
        endpoint.addNotificationListener((request, response) -> notifications.accept(response));
        return exchange(target, () -> Request.newGet().setObserve());
    }

    /** Deregisters on a best-effort basis. If the request is lost, the server drops the observer later by itself. */
    void cancelObservation(CoapUri target, Token token, Duration timeout) throws InterruptedException {
        Request request = Request.newGet().setObserveCancel();
        request.setToken(token);
        sendAndWait(target, request, timeout);
    }

    /** Sends a request, and repeats it with the Echo option if the server demands that (RFC 9175, section 2.3). */
    private Response exchange(CoapUri target, Supplier<Request> newRequest) throws IOException, InterruptedException {
        Response response = requireResponse(target, newRequest.get());
        Option echo = response.getOptions().getOtherOption(StandardOptionRegistry.ECHO);
        if (echo == null || response.getCode() != CoAP.ResponseCode.UNAUTHORIZED) {
            return response;
        }
        Request repeated = newRequest.get();
        repeated.getOptions().addOption(echo);
        return requireResponse(target, repeated);
    }

    private Response requireResponse(CoapUri target, Request request) throws IOException, InterruptedException {
        PendingRequest pending = sendAndWait(target, request, timeout);
        Response response = request.getResponse();
        if (response == null) {
            String reason = explainMissingResponse(target.origin(), request, pending.wasSent());
            request.cancel();
            throw new IOException(reason);
        }
        return response;
    }

    private PendingRequest sendAndWait(CoapUri target, Request request, Duration messageTimeout)
            throws InterruptedException {
        request.setDestinationContext(new AddressEndpointContext(server));
        OptionSet options = request.getOptions();
        if (target.hasHostName()) {
            options.setUriHost(target.host().toLowerCase(Locale.ROOT));
        }
        target.path().forEach(options::addUriPath);
        target.query().forEach(options::addUriQuery);
        request.setUriIsApplied();
        PendingRequest pending = new PendingRequest(request);
        latestRequest = request;
        endpoint.sendRequest(request);
        pending.await(messageTimeout);
        return pending;
    }

    private String explainMissingResponse(String origin, Request request, boolean sent) {
        Optional<DtlsClientHandshake> unfinished = handshake.filter(dtls -> !sent && dtls.hasServerResponded());
        Throwable sendError = request.getSendError();
        if (unfinished.isPresent()) {
            return sendError == null
                    ? "the DTLS handshake with " + origin + " timed out: "
                            + unfinished.get().explainTimeout()
                    : "the DTLS handshake with " + origin + " failed: "
                            + unfinished.get().explainFailure(sendError);
        } else if (sendError != null) {
            return "cannot send to " + origin + ": " + Messages.why(sendError);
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
