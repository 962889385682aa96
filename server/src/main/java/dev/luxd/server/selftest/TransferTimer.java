package dev.luxd.server.selftest;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.backend.TransferListener;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Times a sensor's bus transfers. */
final class TransferTimer implements TransferListener {
    private final Timebase time;
    private final List<Long> nanos = new ArrayList<>();
    private long started;
    private int repeated;

    TransferTimer(Timebase time) {
        this.time = time;
    }

    @Override
    public void transferStarted() {
        started = time.nanos();
    }

    @Override
    public void transferEnded() {
        nanos.add(time.nanos() - started);
    }

    @Override
    public void transferRepeated() {
        repeated++;
    }

    int count() {
        return nanos.size();
    }

    /** Empty if there were no transfers, as where a kernel driver makes them. */
    Optional<Finding> finding() {
        if (nanos.isEmpty()) {
            return Optional.empty();
        }
        double[] millis =
                nanos.stream().mapToDouble(each -> each / 1e6).sorted().toArray();
        return Optional.of(Finding.of(
                "transfers",
                repeated == 0,
                "%d, of which %d had to be repeated%s; median %.2f ms, 99 %% within %.2f ms, longest %.1f ms",
                millis.length,
                repeated,
                repeated == 0 ? "" : " (check the wires)",
                millis[millis.length / 2],
                millis[millis.length * 99 / 100],
                millis[millis.length - 1]));
    }
}
