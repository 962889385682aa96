package dev.luxd.server.resource;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** Encoded content and its entity tag. The arrays are shared, and never changed. */
public final class EncodedBody {
    private final int format;
    private final byte[] bytes;
    private final byte[] tag;

    EncodedBody(int format, byte[] bytes) {
        this.format = format;
        this.bytes = bytes;
        // Computed from the content, so that a tag stays valid across a restart. Two CRCs give 64 bits.
        ByteBuffer sums = ByteBuffer.allocate(8);
        for (Checksum sum : List.of(new CRC32(), new CRC32C())) {
            sum.update(format);
            sum.update(bytes);
            sums.putInt((int) sum.getValue());
        }
        this.tag = sums.array();
    }

    /** The CoAP Content-Format. */
    public int format() {
        return format;
    }

    public byte[] bytes() {
        return bytes;
    }

    public byte[] tag() {
        return tag;
    }
}
