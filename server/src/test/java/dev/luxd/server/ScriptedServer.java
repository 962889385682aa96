package dev.luxd.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A CoAP server of raw datagrams on loopback, which answers as its test says and keeps every request. */
public final class ScriptedServer implements AutoCloseable {
    private final DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    private final List<Packet> requests = new CopyOnWriteArrayList<>();
    private final AtomicInteger nextId = new AtomicInteger();

    /** The script gives the answers to a request: the first is piggybacked, and the others follow it unconfirmed. */
    public ScriptedServer(Function<Packet, List<Packet>> script) throws IOException {
        Threads.named("scripted").newThread(() -> serve(script)).start();
    }

    /** An answer with a code such as {@code 2.05}. */
    public static Packet answer(String code, String body) {
        int raw = (code.charAt(0) - '0') << 5 | Integer.parseInt(code.substring(2));
        return new Packet(Packet.ACK, raw, 0, "", List.of(), body.getBytes(UTF_8));
    }

    /** Such as {@code POST /rd?ep=lab}. */
    public static String line(Packet request) {
        String query = joined(request, Packet.URI_QUERY, "&");
        return List.of("GET", "POST", "PUT", "DELETE").get(request.rawCode() - 1) + " /"
                + joined(request, Packet.URI_PATH, "/") + (query.isEmpty() ? "" : "?" + query);
    }

    public String uri() {
        return "coap://127.0.0.1:" + socket.getLocalPort();
    }

    /** Without retransmissions. */
    public List<Packet> requests() {
        return List.copyOf(requests);
    }

    public List<String> lines() {
        return requests.stream().map(ScriptedServer::line).toList();
    }

    private static String joined(Packet request, int option, String separator) {
        return request.options().stream()
                .filter(item -> item.number() == option)
                .map(item -> new String(item.value(), UTF_8))
                .collect(Collectors.joining(separator));
    }

    private void serve(Function<Packet, List<Packet>> script) {
        Set<String> seen = new HashSet<>();
        List<DatagramPacket> unconfirmed = new ArrayList<>();
        try {
            socket.setSoTimeout(100);
            while (true) {
                DatagramPacket in = new DatagramPacket(new byte[2048], 2048);
                try {
                    socket.receive(in);
                } catch (SocketTimeoutException quiet) {
                    // Californium drops a notification that arrives while it is still taking in the first answer.
                    for (DatagramPacket again : unconfirmed) {
                        socket.send(again);
                    }
                    continue;
                }
                Packet request =
                        in.getData()[0] >> 6 == 1 ? Packet.decode(Arrays.copyOf(in.getData(), in.getLength())) : null;
                if (request == null || request.rawCode() == 0 || !seen.add(in.getPort() + " " + request.id())) {
                    continue;
                }
                requests.add(request);
                unconfirmed.clear();
                boolean first = true;
                for (Packet answer : script.apply(request)) {
                    byte[] out = (first
                                    ? answer.header(Packet.ACK, request.id())
                                    : answer.header(Packet.NON, nextId.incrementAndGet()))
                            .token(request.token())
                            .encode();
                    DatagramPacket datagram = new DatagramPacket(out, out.length, in.getSocketAddress());
                    socket.send(datagram);
                    if (!first) {
                        unconfirmed.add(datagram);
                    }
                    first = false;
                }
            }
        } catch (IOException e) {
            if (!socket.isClosed()) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
