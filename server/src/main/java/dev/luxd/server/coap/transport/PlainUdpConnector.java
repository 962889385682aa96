package dev.luxd.server.coap.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.access.AllowedSources;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.eclipse.californium.elements.Connector;
import org.eclipse.californium.elements.EndpointContextMatcher;
import org.eclipse.californium.elements.RawData;
import org.eclipse.californium.elements.RawDataChannel;
import org.eclipse.californium.elements.util.ClockUtil;

/** Plain UDP for Californium, with no threads and no queues of its own. */
public final class PlainUdpConnector implements Connector {
    private static final int HEADER_SIZE = 4;
    private static final byte[] REFUSAL_TEXT = "source not allowed; use DTLS".getBytes(UTF_8);

    private final UdpSocket socket;
    private final EventLoop loop;
    private final AllowedSources sources;
    private RawDataChannel receiver = data -> {};

    public PlainUdpConnector(UdpSocket socket, EventLoop loop, AllowedSources sources) {
        this.socket = socket;
        this.loop = loop;
        this.sources = sources;
    }

    @Override
    public void start() throws IOException {
        socket.listen(loop, (datagram, source) -> receive(datagram, source, false));
    }

    /** Takes a datagram that came to this socket, or to a multicast group that it answers for. */
    void receive(byte[] datagram, InetSocketAddress source, boolean multicast) {
        if (sources.allows(source.getAddress())) {
            receiver.receiveData(RawData.inbound(
                    datagram,
                    new AddressEndpointContext(source),
                    multicast,
                    ClockUtil.nanoRealtime(),
                    socket.address()));
        } else if (!multicast) {
            refusal(datagram)
                    .ifPresent(
                            answer -> send(RawData.outbound(answer, new AddressEndpointContext(source), null, false)));
        }
    }

    /**
     * A 4.01 that is no longer than the confirmable request it answers. It is made here, so that such a
     * source's datagrams are never parsed.
     */
    static Optional<byte[]> refusal(byte[] request) {
        int tokenLength = request[0] & 0x0F;
        boolean isRequest = tokenLength <= 8
                && request.length >= HEADER_SIZE + tokenLength
                && (request[0] & 0xF0) == 0x40
                && request[1] > 0
                && request[1] < 0x20;
        if (!isRequest) {
            return Optional.empty();
        }
        boolean textFits = request.length >= HEADER_SIZE + tokenLength + 1 + REFUSAL_TEXT.length;
        ByteBuffer answer = ByteBuffer.allocate(HEADER_SIZE + tokenLength + (textFits ? 1 + REFUSAL_TEXT.length : 0))
                .put((byte) (0x60 | tokenLength))
                .put((byte) CoAP.ResponseCode.UNAUTHORIZED.value)
                .put(request, 2, 2 + tokenLength);
        return Optional.of((textFits ? answer.put((byte) 0xFF).put(REFUSAL_TEXT) : answer).array());
    }

    @Override
    public void send(RawData message) {
        try {
            message.onContextEstablished(message.getEndpointContext());
            socket.send(ByteBuffer.wrap(message.getBytes()), message.getInetSocketAddress());
            message.onSent();
        } catch (IOException e) {
            message.onError(e);
        }
    }

    @Override
    public void setRawDataReceiver(RawDataChannel handler) {
        receiver = handler;
    }

    @Override
    public void setEndpointContextMatcher(EndpointContextMatcher matcher) {
        // Plain UDP has no connection that an outgoing message could fail to match.
    }

    @Override
    public void processDatagram(DatagramPacket packet) {
        byte[] datagram =
                Arrays.copyOfRange(packet.getData(), packet.getOffset(), packet.getOffset() + packet.getLength());
        receive(datagram, (InetSocketAddress) packet.getSocketAddress(), false);
    }

    @Override
    public InetSocketAddress getAddress() {
        return socket.address();
    }

    @Override
    public String getProtocol() {
        return CoAP.PROTOCOL_UDP;
    }

    @Override
    public boolean isRunning() {
        return socket.channel().isOpen();
    }

    @Override
    public void stop() {
        socket.close();
    }

    @Override
    public void destroy() {
        stop();
    }
}
