package dev.luxd.server.coap.dtls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Program;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Role;
import dev.luxd.server.coap.transport.DuplicateDetector;
import dev.luxd.server.coap.transport.EventLoop;
import dev.luxd.server.coap.transport.EventLoopEndpoint;
import dev.luxd.server.coap.transport.UdpSocket;
import dev.luxd.server.net.Addresses;
import dev.luxd.server.resource.ServerCounters;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.californium.elements.util.Filter;
import org.eclipse.californium.scandium.dtls.Connection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DtlsServerConnectorTest {
    @Test
    void handshakeDatagramsAreDroppedWhileTheHandshakeThreadIsFull() throws Exception {
        HandshakeExecutor executor = new HandshakeExecutor(4);
        Semaphore stall = new Semaphore(0);
        executor.execute(stall::acquireUninterruptibly);
        await().until(stall::hasQueuedThreads);
        try (EventLoop loop = new EventLoop(Timebase.SYSTEM);
                DtlsEndpointFactory dtls = new DtlsEndpointFactory(
                        Optional.empty(), List.of(), new ServerCounters(), Timebase.SYSTEM, executor);
                UdpSocket socket = new UdpSocket(new InetSocketAddress("127.0.0.1", 0));
                DatagramSocket client = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
            EventLoopEndpoint endpoint = dtls.endpoint(socket, 1152, loop, new DuplicateDetector(Timebase.SYSTEM));
            endpoint.start();
            loop.start();
            client.connect(socket.address());
            for (int i = 0; i < 20; i++) {
                HalfHandshakes.send(client, HalfHandshakes.hello(new byte[] {1}));
                client.setSoTimeout(20_000);
                client.receive(new DatagramPacket(new byte[256], 256));
            }
            assertThat(executor.queuedJobs()).as("after wrong cookies").isZero();
            List<DatagramSocket> others = new ArrayList<>();
            List<byte[]> hellos = new ArrayList<>();
            for (int i = 0; i < 20; i++) {
                others.add(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0)));
                others.get(i).connect(socket.address());
                hellos.add(HalfHandshakes.hello(HalfHandshakes.cookie(others.get(i))));
            }
            for (int i = 0; i < 20; i++) {
                try (DatagramSocket other = others.get(i)) {
                    HalfHandshakes.send(other, hellos.get(i));
                }
            }
            await().until(executor::isFull);
            assertThat(CompletableFuture.supplyAsync(executor::queuedJobs, loop).get())
                    .isEqualTo(4);
            stall.release();
            await().until(() -> executor.queuedJobs() == 0);
            endpoint.destroy();
        }
    }

    @Test
    void aLoopbackAddressHasFewUnfinishedHandshakesAndTheOldOnesGiveWay() throws Exception {
        AtomicLong nowNanos = new AtomicLong();
        Timebase clock = new Timebase() {
            @Override
            public long nanos() {
                return nowNanos.get();
            }

            @Override
            public void sleep(Duration time) {
                nowNanos.addAndGet(time.toNanos());
            }
        };
        List<DatagramSocket> clients = new ArrayList<>();
        try (EventLoop loop = new EventLoop(clock);
                DtlsEndpointFactory dtls =
                        new DtlsEndpointFactory(Optional.empty(), List.of(), new ServerCounters(), clock);
                UdpSocket socket = new UdpSocket(new InetSocketAddress("127.0.0.1", 0))) {
            EventLoopEndpoint endpoint = dtls.endpoint(socket, 1152, loop, new DuplicateDetector(Timebase.SYSTEM));
            endpoint.start();
            loop.start();
            for (int i = 0; i < 200; i++) {
                beginHandshake("127.0.0.1", socket, clients);
            }
            beginHandshake("127.0.0.2", socket, clients);
            await().until(() -> peers(endpoint).contains("127.0.0.2"));
            assertThat(peers(endpoint)).hasSize(128 + 1);

            clock.sleep(Duration.ofSeconds(5));
            beginHandshake("127.0.0.1", socket, clients);
            await().until(() -> Collections.frequency(peers(endpoint), "127.0.0.1") <= 1);
            DatagramSocket next = beginHandshake("127.0.0.1", socket, clients);
            DatagramPacket answer = new DatagramPacket(new byte[256], 256);
            next.setSoTimeout(20_000);
            next.receive(answer);
            assertThat(answer.getData()[13]).as("a ServerHello").isEqualTo((byte) 2);
            endpoint.destroy();
        } finally {
            clients.forEach(DatagramSocket::close);
        }
    }

    private static DatagramSocket beginHandshake(String from, UdpSocket server, List<DatagramSocket> opened)
            throws IOException {
        DatagramSocket client = new DatagramSocket(new InetSocketAddress(from, 0));
        opened.add(client);
        client.connect(server.address());
        HalfHandshakes.send(client, HalfHandshakes.hello(HalfHandshakes.cookie(client)));
        return client;
    }

    private static List<String> peers(EventLoopEndpoint endpoint) throws Exception {
        List<String> addresses = new CopyOnWriteArrayList<>();
        ((DtlsServerConnector) endpoint.getConnector())
                .startForEach((Filter<Connection>) connection -> {
                    Optional.ofNullable(connection.getPeerAddress())
                            .ifPresent(peer -> addresses.add(peer.getAddress().getHostAddress()));
                    return false;
                })
                .get(20, TimeUnit.SECONDS);
        return addresses;
    }

    @Test
    void aClosedConnectionGivesItsPlaceBack(@TempDir Path folder) throws Exception {
        Program.need("coap-client-openssl");
        ServerCounters counters = new ServerCounters();
        DtlsClient known = new DtlsClient("a", Role.READ, DtlsClient.SharedKey.of("secret".getBytes(UTF_8)));
        try (EventLoop loop = new EventLoop(Timebase.SYSTEM);
                DtlsEndpointFactory dtls =
                        new DtlsEndpointFactory(Optional.empty(), List.of(known), counters, Timebase.SYSTEM);
                UdpSocket socket = new UdpSocket(new InetSocketAddress("127.0.0.1", 0))) {
            EventLoopEndpoint endpoint = dtls.endpoint(socket, 1152, loop, new DuplicateDetector(Timebase.SYSTEM));
            endpoint.start();
            loop.start();
            Program.run(
                    folder,
                    "coap-client-openssl",
                    "-B",
                    "5",
                    "-u",
                    "a",
                    "-k",
                    "secret",
                    Addresses.uri("coaps", socket.address()) + "/");
            assertThat(counters.total(ServerCounters.Event.HANDSHAKES)).isOne();
            await().until(() -> {
                List<Connection> kept = new CopyOnWriteArrayList<>();
                ((DtlsServerConnector) endpoint.getConnector())
                        .startForEach((Filter<Connection>) kept::add)
                        .get();
                return kept.isEmpty();
            });
            endpoint.destroy();
        }
    }
}
