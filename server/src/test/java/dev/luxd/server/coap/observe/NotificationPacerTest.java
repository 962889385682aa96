package dev.luxd.server.coap.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.observe.Conditions;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NotificationPacerTest {
    private final NotificationPacer pacer = new NotificationPacer(NotificationPacer.MAX_NON_CONFIRMABLE_RUN, 0);

    @Test
    void withNoEstimateEverythingIsConfirmedOneAtATime() {
        assertThat(pacer.send(true, 0)).isTrue();
        assertThat(pacer.delay(1000)).isEqualTo(Conditions.NEVER);
        pacer.acknowledged(true, 2000);
        assertThat(pacer.delay(2000)).isZero();
        assertThat(pacer.send(true, 2000))
                .as("a retransmission gives no estimate")
                .isTrue();
    }

    @Test
    void oneNonConfirmableGoesInEachRoundTrip() {
        pacer.send(true, 0);
        pacer.acknowledged(false, 50);
        assertThat(pacer.send(true, 100)).isFalse();
        assertThat(pacer.delay(120)).isEqualTo(Duration.ofNanos(30));
        assertThat(pacer.delay(150)).isZero();
        assertThat(pacer.send(true, 150))
                .as("having been held up, it measures again")
                .isTrue();
    }

    @Test
    void aRunOfNonConfirmablesIsBounded() {
        pacer.send(true, 0);
        pacer.acknowledged(false, 1);
        assertThat(IntStream.range(1, 100)
                        .takeWhile(i -> !pacer.send(true, i * 10L))
                        .count())
                .isEqualTo(NotificationPacer.MAX_NON_CONFIRMABLE_RUN);
    }

    @Test
    void whatWillNotBeReplacedIsConfirmed() {
        pacer.send(true, 0);
        pacer.acknowledged(false, 1);
        assertThat(pacer.send(false, 10)).isTrue();
    }
}
