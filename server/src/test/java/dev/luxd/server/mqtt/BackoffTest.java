package dev.luxd.server.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackoffTest {
    @Test
    void pausesGrowToALimitDifferAndStartAgainAfterAStableConnection() {
        Backoff backoff = new Backoff(new Random(1));
        List<Long> pauses = Stream.generate(
                        () -> backoff.after(Duration.ofSeconds(5)).toMillis())
                .limit(12)
                .toList();
        assertThat(pauses.get(0)).isBetween(500L, 1000L);
        assertThat(pauses.get(2)).isBetween(2000L, 4000L);
        assertThat(pauses.subList(5, 12)).doesNotHaveDuplicates().allMatch(pause -> pause >= 15_000 && pause <= 30_000);
        assertThat(backoff.after(Duration.ofMinutes(1))).isLessThan(Duration.ofSeconds(1));
    }
}
