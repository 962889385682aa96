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

/** The endpoint's side of RFC 9176, a step at a time. For one thread. */
final class DirectoryClient {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
    /** Whatever the lifetime or a Max-Age, a directory that has restarted is without us for no longer. */
    private static final Duration LONGEST_WAIT = Duration.ofHours(1);

    /** The header, a token, Content-Format, Block1, Size1, the longest Echo and the payload marker. */
    private static final int OVERHEAD = 4 + 8 + 2 + 4 + 5 + 43 + 1;

    private static final int SMALLEST_BLOCK = 16;

    /** What the directory holds. */
    private record Lease(CoapUri location, InetSocketAddress directory, URI base) {}

    private final Configuration.Directory config;
    private final CoapUri directory;
    private final String name;
    private final int messageSize;
    private final String links;
    private final Supplier<List<URI>> bound;
    private final BiConsumer<Level, String> log;
    private Optional<Lease> lease = Optional.empty();
    private long expiry;
    private boolean listed;
    private Duration pause = FIRST_PAUSE;
    private String state = "";

    DirectoryClient(Configuration all, List<Link> links, Supplier<List<URI>> bound, BiConsumer<Level, String> log) {
        this.config = all.directory().orElseThrow();
        this.directory = CoapUri.parse(config.uri().toString(), false);
        this.name = all.name();
        this.messageSize = all.coap().messageSize();
        this.links = LinkFormat.encode(links);
        this.bound = bound;
        this.log = log;
    }

    /** Refreshes the registration or makes it, and gives the time until the next step. */
    Duration step() throws InterruptedException {
        listed = false;
        try {
            ClientResponse answer = refresh().orElse(null);
            if (answer == null) {
                answer = register();
            }
            if (answer.meansLater()) {
                enter(Level.WARN, "is not ready (" + answer + "); trying again when it says");
                return between(FIRST_PAUSE, answer.maxAge(), LONGEST_WAIT);
            }
            answer.orFail();
            expiry = System.nanoTime() + config.lifetime().toNanos();
            pause = FIRST_PAUSE;
            listed = true;
            enter(
                    Level.INFO,
                    "lists this server as " + name + " at "
                            + lease.orElseThrow().base());
            return between(Duration.ZERO, config.lifetime().dividedBy(2), LONGEST_WAIT);
        } catch (IOException e) {
            enter(Level.WARN, "has not taken the registration: " + Messages.why(e) + "; trying again");
            // Spread out, so that a fleet does not come back in step.
            Duration wait = pause.multipliedBy(ThreadLocalRandom.current().nextInt(75, 101))
                    .dividedBy(100);
            pause = between(FIRST_PAUSE, pause.multipliedBy(2), LONGEST_PAUSE);
            return wait;
        }
    }

    /** Whether the next step should come before its time. One that follows a failure never does. */
    boolean isOutdated() {
        return listed && hasMoved();
    }

    /** Whether the server is now to be found at another address than the registered one. Nothing is sent. */
    private boolean hasMoved() {
        return lease.filter(held -> base(held.directory())
                        .filter(now -> !now.equals(held.base()))
                        .isPresent())
                .isPresent();
    }

    /** Removes the registration, if there is one. */
    void leave() throws InterruptedException {
        if (lease.isPresent()) {
            try {
                ClientResponse answer = delete(lease.get().location());
                if (!answer.is(Refusal.Reason.NOT_FOUND)) {
                    answer.orFail();
                }
                enter(Level.INFO, "no longer lists this server");
            } catch (IOException e) {
                enter(Level.WARN, "has not removed the registration: " + Messages.why(e));
            }
        }
    }

    /** The answer, unless it is time to register again (section 5.3.1). */
    private Optional<ClientResponse> refresh() throws InterruptedException {
        if (lease.isEmpty() || hasMoved() || System.nanoTime() - expiry > 0) {
            return Optional.empty();
        }
        CoapUri location = lease.get().location();
        try (ClientSession session = open(location)) {
            ClientResponse answer = session.post(location, "", -1);
            if (answer.is(Refusal.Reason.NOT_FOUND)) {
                lease = Optional.empty();
                enter(Level.INFO, "has forgotten this server");
            }
            boolean canWait = answer.meansLater() && answer.maxAge().toNanos() < expiry - System.nanoTime();
            return answer.succeeded() || canWait ? Optional.of(answer) : Optional.empty();
        } catch (IOException unanswered) {
            return Optional.empty();
        }
    }

    private ClientResponse register() throws IOException, InterruptedException {
        InetSocketAddress address = directory.lookUp();
        URI base = base(address)
                .orElseThrow(() -> new IOException(
                        Addresses.facing(address).isEmpty()
                                ? "there is no route to it"
                                : "this server listens on no address that others can reach; see coap.bind"));
        CoapUri resource = directory;
        if (directory.path().isEmpty()) {
            CoapUri discovery = directory.discovery().with(List.of("rt=core.rd"));
            try (ClientSession session = open(discovery)) {
                ClientResponse found = session.get(discovery);
                if (!found.succeeded()) {
                    return found;
                }
                resource = registrationResource(found);
            }
        }
        List<String> query = new ArrayList<>(
                List.of("ep=" + name, "lt=" + config.lifetime().plusMillis(999).toSeconds(), "base=" + base));
        config.sector().ifPresent(sector -> query.add("d=" + sector));
        CoapUri registration = resource.with(query);
        try (ClientSession session = open(registration)) {
            ClientResponse answer = session.post(registration, links, Resource.LINK_FORMAT);
            if (answer.succeeded()) {
                CoapUri location =
                        answer.location(registration).orElseThrow(() -> new IOException("its answer has no location"));
                lease = Optional.of(new Lease(location, address, base));
            }
            return answer;
        }
    }

    /** Filtering is optional, so the answer may hold other links too. */
    private CoapUri registrationResource(ClientResponse found) throws IOException {
        try {
            return LinkFormat.parseTolerant(new String(found.body(), UTF_8)).stream()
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
                location, Optional.empty(), DirectoryRegistration.FAREWELL, ClientSession.FULL_BLOCK)) {
            return session.delete(location);
        }
    }

    private Optional<URI> base(InetSocketAddress address) {
        return config.base()
                .or(() -> Addresses.facing(address).flatMap(facing -> BaseUriSelector.choose(facing, bound.get())));
    }

    private ClientSession open(CoapUri target) throws IOException {
        int room = Math.max(SMALLEST_BLOCK, messageSize - OVERHEAD - target.optionBytes());
        // A refresh that fails must leave time to register again.
        Duration patience = between(Duration.ofSeconds(1), config.lifetime().dividedBy(4), Duration.ofSeconds(45));
        return new ClientSession(
                target, Optional.empty(), patience, Math.min(ClientSession.FULL_BLOCK, Integer.highestOneBit(room)));
    }

    private void enter(Level level, String next) {
        if (!next.equals(state)) {
            state = next;
            log.accept(level, "the directory " + directory + " " + next);
        }
    }

    private static Duration between(Duration least, Duration time, Duration most) {
        return Collections.max(List.of(least, Collections.min(List.of(time, most))));
    }
}
