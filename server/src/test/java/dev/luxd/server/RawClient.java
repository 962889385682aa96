package dev.luxd.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A CoAP client of raw datagrams, which does nothing that a test does not ask for. */
public final class RawClient implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final DatagramSocket socket;
    private final Deque<Packet> unread = new ArrayDeque<>();
    private int nextId = 1;

    public RawClient(InetSocketAddress server) throws IOException {
        socket = new DatagramSocket(new InetSocketAddress(server.getAddress(), 0));
        socket.connect(server);
    }

    /** Sends a request with a new id; gives it as it was sent. */
    public Packet send(Packet request) {
        Packet sent = request.header(request.type(), nextId++ & 0xFFFF);
        sent = sent.token().isEmpty() ? sent.token("t" + sent.id()) : sent;
        send(sent.encode());
        return sent;
    }

    public void send(byte[] datagram) {
        try {
            socket.send(new DatagramPacket(datagram, datagram.length));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends a request and gives its answer. What comes meanwhile is kept for {@link #receive}. */
    public Packet ask(Packet request) {
        Packet sent = send(request);
        while (true) {
            Packet packet = fromSocket(PATIENCE).orElseThrow(() -> new AssertionError("no answer"));
            if (sent.type() == Packet.CON
                    ? packet.type() >= Packet.ACK && packet.id() == sent.id()
                    : packet.token().equals(sent.token())) {
                return packet;
            }
            unread.add(packet);
        }
    }

    /** A resource in flat JSON, which must be there. */
    public JsonNode json(String uri) {
        Packet answer = ask(Packet.get(uri).with(Packet.ACCEPT, 50));
        assertThat(answer.code()).as(answer.text()).isEqualTo("2.05");
        return answer.json();
    }

    /** A text PUT that must succeed; gives the applied value. */
    public String set(String uri, String text) {
        Packet answer = ask(Packet.put(uri, text));
        assertThat(answer.code()).as(answer.text()).isEqualTo("2.04");
        return answer.text();
    }

    /** Every block of a resource, which must all have one ETag. */
    public String whole(Packet request, int sizeExponent) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        Set<Long> tags = new HashSet<>();
        Packet block;
        long number = 0;
        do {
            block = ask(request.with(Packet.BLOCK2, number++ << 4 | sizeExponent));
            assertThat(block.code()).as(block.text()).isEqualTo("2.05");
            tags.add(block.number(Packet.ETAG));
            body.writeBytes(block.payload());
        } while ((block.number(Packet.BLOCK2) & 8) != 0);
        assertThat(tags).hasSize(1);
        return body.toString(UTF_8);
    }

    /** The next message, not acknowledged. */
    public Optional<Packet> receive(Duration timeout) {
        return unread.isEmpty() ? fromSocket(timeout) : Optional.of(unread.remove());
    }

    public Packet receive() {
        return receive(PATIENCE).orElseThrow(() -> new AssertionError("nothing came"));
    }

    /** The next message, acknowledged if it asks for that. */
    public Packet next() {
        Packet packet = receive();
        if (packet.type() == Packet.CON) {
            send(packet.reply(Packet.ACK).encode());
        }
        return packet;
    }

    /** The first of the next hundred messages that passes a test. */
    public Packet until(Predicate<Packet> wanted) {
        return Stream.generate(this::next).limit(100).filter(wanted).findFirst().orElseThrow();
    }

    private Optional<Packet> fromSocket(Duration timeout) {
        DatagramPacket datagram = new DatagramPacket(new byte[2048], 2048);
        try {
            socket.setSoTimeout((int) timeout.toMillis());
            socket.receive(datagram);
            return Optional.of(Packet.decode(Arrays.copyOf(datagram.getData(), datagram.getLength())));
        } catch (SocketTimeoutException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
