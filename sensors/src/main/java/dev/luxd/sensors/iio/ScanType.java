package dev.luxd.sensors.iio;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a sample is stored, from a channel's {@code _type} file (Linux, Documentation/ABI/testing/sysfs-bus-iio). */
record ScanType(boolean bigEndian, boolean signed, int bits, int bytes, int shift) {
    private static final Pattern SYNTAX = Pattern.compile("([lb])e:([su])(\\d\\d?)/(8|16|32|64)(?:X1)?>>(\\d\\d?)");

    static ScanType parse(String text) throws IOException {
        Matcher type = SYNTAX.matcher(text);
        if (!type.matches()) {
            throw new IOException("its sample type is \"" + text + "\", and not of the form le:s12/16>>4");
        }
        return new ScanType(
                type.group(1).equals("b"),
                type.group(2).equals("s"),
                Integer.parseInt(type.group(3)),
                Integer.parseInt(type.group(4)) / Byte.SIZE,
                Integer.parseInt(type.group(5)));
    }

    /** Takes the next sample from a buffer. */
    long next(ByteBuffer scans) {
        long word = 0;
        for (int i = 0; i < bytes; i++) {
            word |= (scans.get() & 0xFFL) << (Byte.SIZE * (bigEndian ? bytes - 1 - i : i));
        }
        // The storage bits outside the sample's own bits are undefined.
        long top = word << (Long.SIZE - bits - shift);
        return signed ? top >> (Long.SIZE - bits) : top >>> (Long.SIZE - bits);
    }
}
