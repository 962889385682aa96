package dev.luxd.server.coap;

import dev.luxd.server.Threads;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** A NAT on loopback for one client at a time. It notes every datagram, and can change the port that the server sees. */
final class Relay implements AutoCloseable {
    private final InetSocketAddress server;
    private final DatagramSocket inside = loopback();
    private final List<byte[]> up = Collections.synchronizedList(new ArrayList<>());
    private final List<byte[]> down = Collections.synchronizedList(new ArrayList<>());
    private volatile DatagramSocket outside;
    private volatile SocketAddress client;

    Relay(InetSocketAddress server) throws IOException {
        this.server = server;
        move();
        pump(inside, datagram -> {
            client = datagram.getSocketAddress();
            forward(datagram, outside, server, up);
        });
    }

    InetSocketAddress address() {
        return (InetSocketAddress) inside.getLocalSocketAddress();
    }

    String uri(String scheme) {
        return scheme + "://127.0.0.1:" + inside.getLocalPort();
    }

    /** From now on the server sees another port, and what it sends to the old one is lost. */
    void move() throws IOException {
        DatagramSocket old = outside;
        outside = loopback();
        pump(outside, datagram -> forward(datagram, inside, client, down));
        if (old != null) {
            old.close();
        }
    }

    List<byte[]> fromClient() {
        return List.copyOf(up);
    }

    List<byte[]> fromServer() {
        return List.copyOf(down);
    }

    private static DatagramSocket loopback() throws IOException {
        return new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    }

    private static void forward(DatagramPacket datagram, DatagramSocket via, SocketAddress to, List<byte[]> record) {
        byte[] bytes = Arrays.copyOf(datagram.getData(), datagram.getLength());
        record.add(bytes);
        try {
            via.send(new DatagramPacket(bytes, bytes.length, to));
        } catch (IOException closed) {
            // Lost, as a NAT would lose it.
        }
    }

    private static void pump(DatagramSocket socket, Consumer<DatagramPacket> receiver) {
        Threads.named("relay")
                .newThread(() -> {
                    try {
                        while (true) {
                            DatagramPacket datagram = new DatagramPacket(new byte[4096], 4096);
                            socket.receive(datagram);
                            receiver.accept(datagram);
                        }
                    } catch (IOException closed) {
                        // The relay has moved or ended.
                    }
                })
                .start();
    }

    @Override
    public void close() {
        inside.close();
        outside.close();
    }
}
