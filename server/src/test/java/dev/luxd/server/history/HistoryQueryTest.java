package dev.luxd.server.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.server.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryQueryTest {
    private static final Instant NOW = Instant.parse("2026-06-21T12:00:00Z");
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            7d                          | 2026-06-14T12:00:00Z
            -90 min                     | 2026-06-21T10:30:00Z
            1,5H                        | 2026-06-21T10:30:00Z
            2026-06-01                  | 2026-05-31T22:00:00Z
            2026-06-01 08:30            | 2026-06-01T06:30:00Z
            2026-06-01t08:30:00z        | 2026-06-01T08:30:00Z
            2026-06-01T08:30+05:00      | 2026-06-01T03:30:00Z
            2026-06-01T08:30 05:00      | 2026-06-01T03:30:00Z
            1780000000.5                | 2026-05-28T20:26:40.500Z
            """)
    void aTimeIsReadAsMeant(String text, Instant expected) {
        assertThat(parse("from=" + text).from()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            from=3600                   | from takes an age such as 7d
            from=1780000000000          | from takes
            from=01/06/2026             | from takes
            from=2026-02-30             | from takes
            to=1e300d                   | to takes
            from=1h&to=2h               | must be earlier
            form=1h                     | did you mean 'from'?
            from=1h&from=2h             | given twice
            step=500ms                  | whole seconds
            step=often                  | step takes
            from=7d&step=1s             | 604801 points, and the limit for these fields is 11000; use step=1min
            from=7d&step=61s            | too many readings; use step=1min
            from=365d&step=59min        | too many minutes; use step=1h
            """)
    void aWrongQueryIsToldWhatWouldDo(String query, String advice) {
        assertThatThrownBy(() -> parse(query).chooseStep(1, Table.READINGS))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(advice);
    }

    @Test
    void aChosenOrAdvisedStepIsAlwaysAccepted() {
        Random random = new Random(3);
        for (int i = 0; i < 2000; i++) {
            String span = "from=" + (long) Math.pow(3e9, random.nextDouble()) + "s";
            int fields = 1 + random.nextInt(14);
            Table finest = Table.values()[random.nextInt(3)];
            HistoryQuery query = parse(span);
            Duration step = query.chooseStep(fields, finest);
            assertThat(Buckets.covering(query.from(), query.to(), step, BERLIN).count())
                    .as(span)
                    .isBetween(1, 1000);
            try {
                parse(span + "&step=7s").chooseStep(fields, finest);
            } catch (Refusal refusal) {
                String advised = refusal.getMessage().replaceFirst(".*use (step=\\w+).*", "$1");
                assertThatCode(() -> parse(span + "&" + advised).chooseStep(fields, finest))
                        .doesNotThrowAnyException();
            }
        }
    }

    private static HistoryQuery parse(String query) {
        return HistoryQuery.parse(List.of(query.split("&")), NOW, BERLIN);
    }
}
