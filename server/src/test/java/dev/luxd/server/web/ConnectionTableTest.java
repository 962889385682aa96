package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.net.Addresses;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConnectionTableTest {
    private final ConnectionTable table = new ConnectionTable();
    private final List<String> closed = new ArrayList<>();

    @Test
    void aSourceAtItsBoundLosesItsOwnLongestIdleConnection() {
        open(1, "other");
        open(2, "busy").orElseThrow().setIdle(false);
        IntStream.range(1, ConnectionTable.MAX_PER_SOURCE).forEach(i -> open(2, "idle " + i));
        assertThat(closed).isEmpty();
        assertThat(open(2, "new")).isPresent();
        assertThat(closed).containsExactly("idle 1");
    }

    @Test
    void aSourceWhoseConnectionsAreAllBusyIsRefusedUntilOneEnds() {
        List<ConnectionTable.Entry> busy = openBusy(1, ConnectionTable.MAX_PER_SOURCE);
        assertThat(open(1, "new")).isEmpty();
        assertThat(closed).containsExactly("new");
        busy.get(0).close();
        assertThat(open(1, "next")).isPresent();
    }

    @Test
    void aFullTableMakesRoomAtTheCostOfTheLargestSource() {
        open(1, "idle");
        openBusy(2, 31);
        openBusy(3, 32);
        assertThat(open(4, "new")).isPresent();
        assertThat(closed).containsExactly("busy of 3");
    }

    @Test
    void equalSharesThatAreBusyAreLeftAlone() {
        IntStream.range(0, ConnectionTable.MAX_CONNECTIONS).forEach(source -> openBusy(source, 1));
        assertThat(open(99, "new")).isEmpty();
        assertThat(closed).containsExactly("new");
    }

    private List<ConnectionTable.Entry> openBusy(int source, int count) {
        List<ConnectionTable.Entry> entries = IntStream.range(0, count)
                .mapToObj(i -> open(source, "busy of " + source).orElseThrow())
                .toList();
        entries.forEach(entry -> entry.setIdle(false));
        return entries;
    }

    private Optional<ConnectionTable.Entry> open(int source, String name) {
        return table.admit(Addresses.literal("192.0.2." + source), () -> closed.add(name));
    }
}
