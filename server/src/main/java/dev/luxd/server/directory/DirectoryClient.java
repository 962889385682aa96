package dev.luxd.server.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Refusal;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.ClientSession;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.config.Configuration;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.slf4j.event.Level;

/**
 * Sends the requests that register, refresh and remove an entry in a resource directory (RFC 9176). The caller does the
 * waiting between them. Not thread-safe.
 */
final class DirectoryClient {
    private static final Duration MIN_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration MAX_RETRY_DELAY = Duration.ofMinutes(1);
    /** Caps the lifetime and Max-Age, and so the time for which a restarted directory does not list this server. */
    private static final Duration MAX_REFRESH_INTERVAL = Duration.ofHours(1);

    /** The header, a token, Content-Format, Block1, Size1, the longest Echo and the payload marker. */
    private static final int MESSAGE_OVERHEAD = 4 + 8 + 2 + 4 + 5 + 43 + 1;

    private static final int MIN_BLOCK_SIZE = 16;

    /** The entry that the directory has accepted. */
    private record Registration(CoapUri location, InetSocketAddress directory, URI base) {}

    private final Configuration.Directory config;
    private final CoapUri directory;
    private final String name;
    private final int messageSize;
    private final String links;
    private final Supplier<List<URI>> boundUris;
    private final BiConsumer<Level, String> log;
    private Optional<Registration> registration = Optional.empty();
    private long expiresAtNanos;
    private boolean lastAttemptSucceeded;
    private Duration retryDelay = MIN_RETRY_DELAY;
    private String lastLoggedStatus = "";

    DirectoryClient(
            Configuration configuration,
            List<Link> links,
            Supplier<List<URI>> boundUris,
            BiConsumer<Level, String> log) {
        this.config = configuration.directory().orElseThrow();
        this.directory = CoapUri.parse(config.uri().toString(), false);
        this.name = configuration.name();
        this.messageSize = configuration.coap().messageSize();
        this.links = LinkFormat.encode(links);
        this.boundUris = boundUris;
        this.log = log;
    }

    /** Refreshes the registration, or registers if that is not possible. Returns the delay until the next call. */
    Duration registerOrRefresh() throws InterruptedException {
        lastAttemptSucceeded = false;
        try {
            ClientResponse response = refresh().orElse(null);
            if (response == null) {
                response = register();
            }
            if (response.isRetryLater()) {
                logStatus(Level.WARN, "is not ready (" + response + "); trying again when it says");
                return clamp(MIN_RETRY_DELAY, response.maxAge(), MAX_REFRESH_INTERVAL);
            }
            response.requireSuccess();
            expiresAtNanos = System.nanoTime() + config.lifetime().toNanos();
            retryDelay = MIN_RETRY_DELAY;
            lastAttemptSucceeded = true;
            logStatus(
                    Level.INFO,
                    "lists this server as " + name + " at "
                            + registration.orElseThrow().base());
            return clamp(Duration.ZERO, config.lifetime().dividedBy(2), MAX_REFRESH_INTERVAL);
        } catch (IOException e) {
            logStatus(Level.WARN, "has not taken the registration: " + Messages.why(e) + "; trying again");
            // Jitter keeps many servers from retrying at the same moment.
            Duration wait = retryDelay
                    .multipliedBy(ThreadLocalRandom.current().nextInt(75, 101))
                    .dividedBy(100);
            retryDelay = clamp(MIN_RETRY_DELAY, retryDelay.multipliedBy(2), MAX_RETRY_DELAY);
            return wait;
        }
    }

    /** Whether to register again early because the address has changed. Never true during back-off after a failure. */
    boolean isOutdated() {
        return lastAttemptSucceeded && hasAddressChanged();
    }

    /** Whether the base URI would now differ from the registered one. Sends nothing. */
    private boolean hasAddressChanged() {
        return registration
                .filter(registered -> base(registered.directory())
                        .filter(now -> !now.equals(registered.base()))
                        .isPresent())
                .isPresent();
    }

    /** Removes the registration, if there is one. */
    void deregister() throws InterruptedException {
        if (registration.isPresent()) {
            try {
                ClientResponse response = delete(registration.get().location());
                if (!response.is(Refusal.Reason.NOT_FOUND)) {
                    response.requireSuccess();
                }
                logStatus(Level.INFO, "no longer lists this server");
            } catch (IOException e) {
                logStatus(Level.WARN, "has not removed the registration: " + Messages.why(e));
            }
        }
    }

    /** Sends a registration update (RFC 9176, section 5.3.1). Returns empty if a new registration is needed. */
    private Optional<ClientResponse> refresh() throws InterruptedException {
        if (!canRefresh()) {
            return Optional.empty();
        }
        CoapUri location = registration.orElseThrow().location();
        try (ClientSession session = openSession(location)) {
            ClientResponse response = session.post(location, "", ClientSession.NO_FORMAT);
            if (response.is(Refusal.Reason.NOT_FOUND)) {
                registration = Optional.empty();
                logStatus(Level.INFO, "has forgotten this server");
            }
            boolean canWait =
                    response.isRetryLater() && response.maxAge().toNanos() < expiresAtNanos - System.nanoTime();
            return response.isSuccess() || canWait ? Optional.of(response) : Optional.empty();
        } catch (IOException unanswered) {
            return Optional.empty();
        }
    }

    private boolean canRefresh() {
        boolean expired = System.nanoTime() - expiresAtNanos > 0;
        return registration.isPresent() && !expired && !hasAddressChanged();
    }

    private ClientResponse register() throws IOException, InterruptedException {
        InetSocketAddress address = directory.socketAddress();
        URI base = base(address)
                .orElseThrow(() -> new IOException(
                        Addresses.facing(address).isEmpty()
                                ? "there is no route to it"
                                : "this server listens on no address that others can reach; see coap.bind"));
        CoapUri resource = directory;
        if (directory.path().isEmpty()) {
            CoapUri discovery = directory.wellKnownCore().withQueryItems(List.of("rt=core.rd"));
            try (ClientSession session = openSession(discovery)) {
                ClientResponse discovered = session.get(discovery);
                if (!discovered.isSuccess()) {
                    return discovered;
                }
                resource = registrationResource(discovered);
            }
        }
        List<String> query = new ArrayList<>(
                List.of("ep=" + name, "lt=" + config.lifetime().plusMillis(999).toSeconds(), "base=" + base));
        config.sector().ifPresent(sector -> query.add("d=" + sector));
        CoapUri registrationUri = resource.withQueryItems(query);
        try (ClientSession session = openSession(registrationUri)) {
            ClientResponse response = session.post(registrationUri, links, Resource.LINK_FORMAT);
            if (response.isSuccess()) {
                CoapUri location = response.location(registrationUri)
                        .orElseThrow(() -> new IOException("its answer has no location"));
                registration = Optional.of(new Registration(location, address, base));
            }
            return response;
        }
    }

    /** A directory may ignore the query filter, so the response can hold other links too. */
    private CoapUri registrationResource(ClientResponse discovered) throws IOException {
        try {
            return LinkFormat.parseTolerant(new String(discovered.body(), UTF_8)).stream()
                    .filter(link -> link.resourceTypes().contains("core.rd"))
                    .map(link -> directory.resolve(link.target()))
                    .filter(uri -> uri.startsWith("coap://"))
                    .map(uri -> CoapUri.parse(uri, false))
                    .findFirst()
                    .orElseThrow(() -> new IOException("it offers no resource of the type core.rd over plain CoAP"));
        } catch (IllegalArgumentException e) {
            throw new IOException("its links cannot be read: " + Messages.why(e), e);
        }
    }

    private ClientResponse delete(CoapUri location) throws IOException, InterruptedException {
        try (ClientSession session = new ClientSession(
                location,
                Optional.empty(),
                DirectoryRegistration.DEREGISTRATION_TIMEOUT,
                ClientSession.MAX_BLOCK_SIZE)) {
            return session.delete(location);
        }
    }

    private Optional<URI> base(InetSocketAddress address) {
        return config.base()
                .or(() -> Addresses.facing(address).flatMap(facing -> BaseUriSelector.choose(facing, boundUris.get())));
    }

    private ClientSession openSession(CoapUri target) throws IOException {
        int payloadSize = Math.max(MIN_BLOCK_SIZE, messageSize - MESSAGE_OVERHEAD - target.maxOptionBytes());
        // A refresh that fails must leave time to register again.
        Duration timeout = clamp(Duration.ofSeconds(1), config.lifetime().dividedBy(4), Duration.ofSeconds(45));
        return new ClientSession(
                target,
                Optional.empty(),
                timeout,
                Math.min(ClientSession.MAX_BLOCK_SIZE, Integer.highestOneBit(payloadSize)));
    }

    private void logStatus(Level level, String status) {
        if (!status.equals(lastLoggedStatus)) {
            lastLoggedStatus = status;
            log.accept(level, "the directory " + directory + " " + status);
        }
    }

    private static Duration clamp(Duration min, Duration time, Duration max) {
        return Collections.max(List.of(min, Collections.min(List.of(time, max))));
    }
}
