package dev.luxd.sensors.vd6283;

/**
 * The factory calibration in the chip's one-time programmable memory: two banks of 8 bytes. Only the low four bits of
 * each bank's last byte are used.
 */
final class OtpMemory {
    static final int KNOWN_VERSION = 5;
    static final int UNITY = 128;

    private final int[] bank0;
    private final int[] bank1;

    OtpMemory(int[] bank0, int[] bank1) {
        this.bank0 = bank0.clone();
        this.bank1 = bank1.clone();
    }

    int version() {
        return bank1[6] & 0x07;
    }

    int fastTrim() {
        return (bank0[6] & 0x1F) << 4 | (bank0[7] & 0x0F);
    }

    int slowTrim() {
        return bank1[7] & 0x0F;
    }

    /** The correction of a channel, from 100 to 156, where {@link #UNITY} changes nothing. */
    int factor(Channel channel, Gain gain) {
        int both = bank0[channel.index()];
        int signAndMagnitude = gain.compareTo(Gain.X33_33) < 0 ? both >> 4 : both & 0x0F;
        return UNITY + (signAndMagnitude >= 8 ? 4 : -4) * (signAndMagnitude & 0x07);
    }

    /** Fourteen hexadecimal digits: the version and 53 bits of identity, chained by XOR as ST's driver does. */
    String uid() {
        long identity = 0;
        for (int i = 0; i < 7; i++) {
            identity = identity << 8 | bank1[i];
        }
        long plain = (long) version() << 53 | identity >> 3;
        StringBuilder uid = new StringBuilder();
        int digit = 0;
        for (int shift = 52; shift >= 0; shift -= 4) {
            digit ^= (int) (plain >> shift) & 0x0F;
            uid.append(Character.forDigit(digit, 16));
        }
        return uid.toString();
    }
}
