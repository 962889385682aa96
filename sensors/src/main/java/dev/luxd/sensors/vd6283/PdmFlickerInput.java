package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.PdmInput;
import dev.luxd.sensors.chip.Waiter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Reads the PDM output over SPI. The actual clock may be slower than requested, and the signal between transfers is
 * lost, so each transfer is timed and its bits are placed on the host's time axis.
 */
record PdmFlickerInput(PdmInput spi, Timebase time, SplittableRandom random) implements FlickerInput {
    /** Eight samples to a period at the datasheet's 2 kHz. */
    private static final double RATE = 16_000;

    /** About 8 ms of data. Cancellation is checked between transfers. */
    private static final int MAX_TRANSFER_BYTES = 4096;

    private static final int OVERHEAD_TRIALS = 3;

    /** Times are in seconds from the start of the segment. */
    private record Transfer(double start, double duration, ByteBuffer bytes) {}

    @Override
    public FlickerOutput output() {
        return FlickerOutput.DIGITAL_PDM;
    }

    @Override
    public double rate() {
        return RATE;
    }

    @Override
    public Optional<double[]> read(Duration length, Waiter waiter) {
        long origin = time.nanos();
        double overhead = IntStream.range(0, OVERHEAD_TRIALS)
                .mapToDouble(i -> transfer(1, origin).duration())
                .min()
                .orElseThrow();
        int maxBytes = Math.min(MAX_TRANSFER_BYTES, spi.transferLimit());
        double seconds = ChipUnits.seconds(length);
        // Until a transfer has been timed, the clock is taken to be as slow as a divider in powers of two can make it.
        double secondsPerByte = 2.0 * Byte.SIZE / spi.clock();
        List<Transfer> transfers = new ArrayList<>();
        do {
            if (!waiter.pause(Duration.ZERO)) {
                return Optional.empty();
            }
            // Transfers have random lengths, because regular gaps would add false sidebands to every spectral line.
            int bytes = maxBytes - random.nextInt(maxBytes / 2 + 1);
            double bytesThatFit = (seconds - secondsSince(origin)) / secondsPerByte;
            Transfer transfer = transfer((int) Math.max(Math.min(bytes, bytesThatFit), (maxBytes + 3) / 4.0), origin);
            // Delays only add time, so the fastest transfer gives the best estimate of the clock. The clock is never
            // faster than requested.
            double timed = Math.max(
                    (double) Byte.SIZE / spi.clock(),
                    (transfer.duration() - overhead) / transfer.bytes().limit());
            secondsPerByte = transfers.isEmpty() ? timed : Math.min(secondsPerByte, timed);
            transfers.add(transfer);
        } while (secondsSince(origin) + secondsPerByte * maxBytes / 4 < seconds);
        return Optional.of(densities(transfers, secondsPerByte, (int) (seconds * RATE)));
    }

    private Transfer transfer(int length, long origin) {
        double start = secondsSince(origin);
        byte[] bytes = spi.read(length);
        return new Transfer(start, secondsSince(origin) - start, ByteBuffer.wrap(bytes));
    }

    private double secondsSince(long origin) {
        return (time.nanos() - origin) / 1e9;
    }

    /** The density of ones in each sample, minus the mean density. Samples that fall between transfers are zero. */
    private static double[] densities(List<Transfer> transfers, double secondsPerByte, int size) {
        double[] ones = new double[size];
        int[] bytes = new int[size];
        for (Transfer transfer : transfers) {
            for (int i = 0; i < transfer.bytes().limit(); i++) {
                int sample = (int) ((transfer.start() + i * secondsPerByte) * RATE);
                if (sample < size) {
                    ones[sample] += Integer.bitCount(transfer.bytes().get(i) & 0xFF);
                    bytes[sample]++;
                }
            }
        }
        double mean =
                Arrays.stream(ones).sum() / Math.max(1, Arrays.stream(bytes).sum());
        Arrays.setAll(ones, i -> bytes[i] == 0 ? 0 : (ones[i] / bytes[i] - mean) / Byte.SIZE);
        return ones;
    }
}
