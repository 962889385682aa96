package dev.luxd.server.coap.tcp;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;

/** Collects the frames for one connection, so that many go out in one system call, and holds what does not fit. */
final class OutputBuffer {
    private static final int INITIAL_CAPACITY = 2048;
    private static final int BATCH_SIZE = 8192;
    /** A blocked connection gets only the answers that it is owed, which seldom come near this. */
    private static final int MAX_BYTES = 65_536;

    private final WritableByteChannel channel;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private boolean blocked;

    OutputBuffer(WritableByteChannel channel) {
        this.channel = channel;
    }

    /** Whether the last write left bytes behind, because the peer does not read fast enough. */
    boolean isBlocked() {
        return blocked;
    }

    void add(byte[] frame) throws IOException {
        int needed = buffer.position() + frame.length;
        if (needed > MAX_BYTES) {
            throw new IOException("the peer does not read");
        } else if (needed > buffer.capacity()) {
            buffer = ByteBuffer.allocate(Math.max(INITIAL_CAPACITY, Integer.highestOneBit(needed - 1) << 1))
                    .put(buffer.flip());
        }
        buffer.put(frame);
        if (needed >= BATCH_SIZE && !blocked) {
            write();
        }
    }

    /** Writes as much as the kernel takes. */
    void write() throws IOException {
        if (buffer.position() > 0) {
            channel.write(buffer.flip());
            blocked = buffer.hasRemaining();
            buffer.compact();
        }
    }

    /** Drops the buffer, with whatever it holds. */
    void discard() {
        buffer = ByteBuffer.allocate(0);
    }
}
