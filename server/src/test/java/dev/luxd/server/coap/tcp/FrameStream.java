package dev.luxd.server.coap.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.eclipse.californium.core.coap.MessageFormatException;

/** Reads bytes as a connection would, for the fuzzer. */
public final class FrameStream {
    private FrameStream() {}

    /** However the stream is cut into reads, it must give the same frames, and end in the same fault. */
    public static void check(byte[] stream) {
        List<String> whole = read(stream, stream.length);
        assertThat(read(stream, 1)).isEqualTo(whole);
        assertThat(read(stream, 7)).isEqualTo(whole);
    }

    private static List<String> read(byte[] stream, int readSize) {
        FrameReader reader = new FrameReader(3000);
        PeerState peer = new PeerState();
        List<String> events = new ArrayList<>();
        ByteBuffer unframed = ByteBuffer.wrap(stream);
        try {
            for (int offset = 0; offset < stream.length; ) {
                ByteBuffer space = reader.space();
                assertThat(space.remaining()).isBetween(1, 3000);
                int count = Math.min(readSize, Math.min(space.remaining(), stream.length - offset));
                space.put(stream, offset, count);
                offset += count;
                for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
                    byte[] expected = new byte[frame.bytes().length];
                    unframed.get(expected);
                    assertThat(frame.bytes()).isEqualTo(expected);
                    PeerState.Meaning meaning = peer.read(frame);
                    events.add(meaning + " " + frame.token());
                    if (meaning == PeerState.Meaning.REQUEST) {
                        events.add(frame.toRequest().getOptions().asSortedList().toString());
                    }
                }
            }
        } catch (MessageFormatException fault) {
            events.add(HexFormat.of().formatHex(peer.abortFor(fault.getMessage())));
        }
        return events;
    }
}
