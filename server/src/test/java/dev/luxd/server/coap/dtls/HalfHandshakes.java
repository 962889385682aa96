package dev.luxd.server.coap.dtls;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** Begins DTLS handshakes, with a valid cookie, and never finishes them. It needs only the JDK. */
public final class HalfHandshakes {
    private static final int COOKIE_OFFSET = 13 + 12 + 2 + 1;
    private static final int FIRST_PORT = 21_000;

    private HalfHandshakes() {}

    /** For a network namespace. Takes the server's address and port, the own address, and how many ports to use. */
    public static void main(String[] arguments) throws IOException {
        InetSocketAddress server = new InetSocketAddress(arguments[0], Integer.parseInt(arguments[1]));
        for (int i = 0; i < Integer.parseInt(arguments[3]); i++) {
            try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress(arguments[2], FIRST_PORT + i))) {
                socket.connect(server);
                send(socket, hello(cookie(socket)));
            }
        }
    }

    static byte[] cookie(DatagramSocket socket) throws IOException {
        DatagramPacket answer = new DatagramPacket(new byte[256], 256);
        socket.setSoTimeout(1000);
        for (int attempt = 0; attempt < 20; attempt++) {
            send(socket, hello(new byte[0]));
            try {
                socket.receive(answer);
                return Arrays.copyOfRange(answer.getData(), COOKIE_OFFSET, answer.getLength());
            } catch (SocketTimeoutException dropped) {
                // Asked again.
            }
        }
        throw new IOException("no HelloVerifyRequest");
    }

    static void send(DatagramSocket socket, byte[] datagram) throws IOException {
        socket.send(new DatagramPacket(datagram, datagram.length));
    }

    /** A ClientHello that offers TLS_PSK_WITH_AES_128_CCM_8 (RFC 6347, section 4.2). */
    static byte[] hello(byte[] cookie) {
        int length = 42 + cookie.length;
        short sequence = (short) (cookie.length == 0 ? 0 : 1);
        return ByteBuffer.allocate(13 + 12 + length)
                .put(HexFormat.of().parseHex("16fefd000000000000"))
                .putShort(sequence)
                .putShort((short) (12 + length))
                .putInt(1 << 24 | length)
                .putLong((long) sequence << 48 | length)
                .put(HexFormat.of().parseHex("fefd" + "00".repeat(32) + "00"))
                .put((byte) cookie.length)
                .put(cookie)
                .put(HexFormat.of().parseHex("0002c0a8" + "0100"))
                .array();
    }
}
