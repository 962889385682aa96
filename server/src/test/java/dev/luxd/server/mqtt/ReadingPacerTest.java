package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.format.Document;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.sampling.Outcome;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ReadingPacerTest {
    private static final long SECOND = 1_000_000_000L;

    private final ReadingPacer pacer = new ReadingPacer(Duration.ofSeconds(10));

    private static Outcome<Snapshot> reading() {
        return new Outcome.Ready<>(Snapshot.of(new Document("", Optional.empty(), Field.ILLUMINANCE, Values.NONE)));
    }

    @Test
    void aNewReadingWaitsForTheRestOfThePeriodAndAnOldOneIsNotRepeated() {
        Outcome<Snapshot> first = reading();
        assertThat(pacer.delay(first, 0)).contains(Duration.ZERO);
        pacer.sent(first, 0);
        assertThat(pacer.delay(reading(), 3 * SECOND)).contains(Duration.ofSeconds(7));
        assertThat(pacer.delay(reading(), 11 * SECOND)).contains(Duration.ZERO);
        assertThat(pacer.delay(first, 11 * SECOND)).isEmpty();
        assertThat(pacer.delay(new Outcome.Pending<>(), 11 * SECOND)).isEmpty();
    }

    @Test
    void aFailureAndTheRecoveryGoAtOnce() {
        pacer.sent(reading(), 0);
        assertThat(pacer.delay(new Outcome.Failed<>("no answer"), 1)).contains(Duration.ZERO);
        pacer.sent(new Outcome.Failed<>("no answer"), 1);
        assertThat(pacer.delay(reading(), 2)).contains(Duration.ZERO);
    }

    @Test
    void onlyWhatASubscriberMayHaveMissedIsRepeated() {
        Outcome<Snapshot> only = reading();
        pacer.sent(only, 5 * SECOND);
        pacer.forgetIfBefore(3 * SECOND);
        assertThat(pacer.delay(only, 10 * SECOND)).isEmpty();
        pacer.forgetIfBefore(6 * SECOND);
        assertThat(pacer.delay(only, 10 * SECOND)).contains(Duration.ZERO);
    }
}
