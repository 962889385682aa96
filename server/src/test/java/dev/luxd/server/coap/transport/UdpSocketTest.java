package dev.luxd.server.coap.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class UdpSocketTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final int BUG = 3;
    private static final int UNSENDABLE = 5;

    /** More than fit in one turn are waiting when the loop starts. */
    @Test
    void aDatagramThatFailsCostsNoOtherItsAnswerOrItsPlace() throws Exception {
        try (EventLoop loop = new EventLoop(Timebase.SYSTEM);
                UdpSocket server = new UdpSocket(ANY_PORT);
                DatagramSocket client = new DatagramSocket(ANY_PORT)) {
            server.listen(loop, (datagram, source) -> {
                if (datagram[0] == BUG) {
                    throw new IllegalStateException("thrown by this test");
                }
                try {
                    server.send(ByteBuffer.wrap(datagram[0] == UNSENDABLE ? new byte[70_000] : datagram), source);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            for (byte number = 0; number < 100; number++) {
                client.send(new DatagramPacket(new byte[] {number}, 1, server.address()));
            }
            loop.start();

            client.setSoTimeout(60_000);
            DatagramPacket answer = new DatagramPacket(new byte[1], 1);
            for (byte number = 0; number < 100; number++) {
                if (number != BUG && number != UNSENDABLE) {
                    client.receive(answer);
                    assertThat(answer.getData()).containsExactly(number);
                }
            }
        }
    }
}
