package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.TestData;
import dev.luxd.sensors.bus.I2cDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;

/** A recording of ST's driver: its calls, the transfers that each one made, and what each returned. */
final class VendorTrace implements I2cDevice {
    /** The transfers are lines such as {@code W 03 01} and {@code R 06 09 DB 92}. */
    record Call(String text, List<String> transfers, String status, String values) {}

    private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();

    private final Deque<String> expected = new ArrayDeque<>();

    static List<Call> calls(String name) throws IOException {
        List<Call> calls = new ArrayList<>();
        List<String> transfers = new ArrayList<>();
        String text = "";
        for (String line : Files.readAllLines(TestData.resource("vd6283-traces/" + name + ".trace"))) {
            if (line.startsWith("# call ")) {
                text = line.substring("# call ".length());
            } else if (line.startsWith("# returns ")) {
                String[] result = (line.substring("# returns ".length()) + " ").split(" ", 2);
                calls.add(new Call(text, List.copyOf(transfers), result[0], result[1].strip()));
                transfers.clear();
            } else if (!line.startsWith("#")) {
                transfers.add(line);
            }
        }
        assertThat(calls).isNotEmpty();
        return calls;
    }

    static int[] bytes(String hex) {
        return Arrays.stream(hex.split(" ")).mapToInt(HexFormat::fromHexDigits).toArray();
    }

    void expect(List<String> transfers) {
        expected.addAll(transfers);
    }

    Collection<String> remainingTransfers() {
        return expected;
    }

    @Override
    public void write(int command, int... data) {
        assertThat(data).hasSize(1);
        assertThat("W %02X %02X".formatted(command, data[0])).isEqualTo(expected.poll());
    }

    @Override
    public int[] read(int command, int length) {
        // The checks for a power cut, in the set-up and before each acknowledge, are the only transfers that ST does
        // not make.
        if (command == 0x3D) {
            return new int[] {1};
        }
        if (command == 0x32 && "W 02 01".equals(expected.peek())) {
            return new int[] {3};
        }
        String line = expected.poll();
        assertThat(line).startsWith("R " + HEX.toHexDigits((byte) command));
        int[] data = bytes(line.substring("R 00 ".length()));
        assertThat(data).hasSize(length);
        return data;
    }

    @Override
    public String location() {
        return "0x20 in a trace";
    }

    @Override
    public void close() {}
}
