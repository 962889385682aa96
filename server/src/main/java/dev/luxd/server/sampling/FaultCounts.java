package dev.luxd.server.sampling;

/**
 * How much trouble a sensor has had since the server started. The attempts to reach a failed sensor are not counted.
 *
 * @param retries transfers that were repeated
 * @param reopenings faults after which the sensor was set up again
 * @param failures times that it has gone from working, or starting, to failed
 */
public record FaultCounts(long retries, long reopenings, long failures) {
    static final FaultCounts NONE = new FaultCounts(0, 0, 0);
    static final FaultCounts RETRY = new FaultCounts(1, 0, 0);
    static final FaultCounts REOPENING = new FaultCounts(0, 1, 0);
    static final FaultCounts FAILURE = new FaultCounts(0, 0, 1);

    FaultCounts plus(FaultCounts other) {
        return new FaultCounts(retries + other.retries, reopenings + other.reopenings, failures + other.failures);
    }

    FaultCounts minus(FaultCounts other) {
        return new FaultCounts(retries - other.retries, reopenings - other.reopenings, failures - other.failures);
    }
}
