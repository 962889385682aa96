package dev.luxd.server.coap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** A client of CoAP over TCP, coded here from RFC 8323, which does nothing that a test does not ask for. */
final class RawTcpClient implements AutoCloseable {
    static final String CSM = "00e1";

    /** The server's first message. */
    final Packet serverCsm;

    private final Socket socket = new Socket();
    private final DataInputStream in;

    RawTcpClient(InetSocketAddress server) throws IOException {
        socket.setReceiveBufferSize(4096);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(20_000);
        socket.connect(server);
        in = new DataInputStream(socket.getInputStream());
        serverCsm = receive();
    }

    /** The frame of a message: its datagram, with another header. */
    static byte[] frame(Packet message) {
        byte[] datagram = message.encode();
        int tokenLength = message.token().length();
        int length = datagram.length - 4 - tokenLength;
        ByteBuffer out = ByteBuffer.allocate(datagram.length);
        if (length < 13) {
            out.put((byte) (length << 4 | tokenLength));
        } else if (length < 269) {
            out.put((byte) (13 << 4 | tokenLength)).put((byte) (length - 13));
        } else {
            out.put((byte) (14 << 4 | tokenLength)).putShort((short) (length - 269));
        }
        out.put(datagram[1]).put(datagram, 4, datagram.length - 4);
        return Arrays.copyOf(out.array(), out.position());
    }

    RawTcpClient send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
        return this;
    }

    RawTcpClient send(String hex) throws IOException {
        return send(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    RawTcpClient send(Packet message) throws IOException {
        return send(frame(message));
    }

    Packet ask(Packet request) throws IOException {
        return send(request).receive();
    }

    Packet receive() throws IOException {
        int first = in.readUnsignedByte();
        int length = switch (first >> 4) {
            case 13 -> 13 + in.readUnsignedByte();
            case 14 -> 269 + in.readUnsignedShort();
            default -> first >> 4;
        };
        byte[] datagram = new byte[4 + (first & 15) + length];
        datagram[0] = (byte) (0x40 | first & 15);
        datagram[1] = in.readByte();
        in.readFully(datagram, 4, datagram.length - 4);
        return Packet.decode(datagram);
    }

    /** Shows that the connection is open, and that nothing is on its way. */
    void assertQuiet() throws IOException {
        Packet pong = send("01e242").receive();
        assertThat(pong.code()).isEqualTo("7.03");
        assertThat(pong.token().getBytes(ISO_8859_1)).containsExactly(0x42);
    }

    void assertClosed() throws IOException {
        assertThat(in.read()).isEqualTo(-1);
    }

    void endOutput() throws IOException {
        socket.shutdownOutput();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
