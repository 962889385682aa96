package dev.luxd.server.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NotificationTriggerTest {
    private static final long SECOND = 1_000_000_000;

    /** A sample a second: - for one that was not measured, . for none. The result is each report's value and time. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x                      | 1 1 2 . 3           | 1@1 2@2 3@4
            c.gt=10                | 5 10 11 12 10 9     | 11@2 10@4
            c.lt=10                | 15 10 9 8 10        | 9@2 10@4
            c.gt=20&c.lt=10        | 15 21 5 6 15        | 21@1 5@2 15@4
            c.st=5                 | 0 3 5 9 0           | 5@2 0@4
            c.st=0.2               | 0.1 0.3             | 0.3@1
            c.gt=10&c.st=100       | 0 11 50 111         | 11@1 111@3
            c.band&c.lt=10         | 0 9 10 11 9         | 10@2 11@3
            c.band&c.gt=10         | 0 9 10 11           | 9@1 10@2
            c.band&c.gt=5&c.lt=10  | 0 4 5 10 11         | 5@2 10@3
            c.band&c.gt=10&c.lt=5  | 7 4 5 10 11         | 4@1 11@4
            c.band&c.lt=10&c.st=1  | 0 5 10              | 10@2
            c.pmin=2.5             | 0 1 2 3 . . . .     | 2@2.5 3@5
            c.pmin="3"&c.gt=10     | 0 11 0 0 11         | 11@4
            c.pmax=2&c.st=100      | 0 1 2 3 200 . .     | 2@2 200@4 200@6
            c.pmin=2&c.pmax=2      | 0 1 . . .           | 1@2 1@4
            c.epmin=2&c.gt=10      | 0 11 0 11 11        | 11@4
            c.epmax=2&c.band&c.lt=1 | 5 . . . .          | 5@2 5@4
            c.epmax=1              | 5 . .               |
            c.gt=10                | 20 - - 20           | -@1 20@3
            c.edge=1               | off on on off on    | true@1 true@4
            c.edge=0               | off on off off      | false@2
            c.edge=true&c.pmin=3   | off on off off on   | true@4
            """)
    void conditionsFollowTheDraft(String query, String samples, String expected) {
        assertThat(reports(query, samples.split(" "))).isEqualTo(expected == null ? "" : expected);
    }

    @Test
    void anUnchangedValueIsRepeatedButNeverWithinPmin() {
        String[] silence = ("1" + " .".repeat(100)).split(" ");
        assertThat(reports("c.gt=5", silence)).isEqualTo("1@45 1@90");
        assertThat(reports("c.pmin=70", silence)).isEqualTo("1@70");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "c.gt",
                "c.gt=1e3",
                "c.gt=NaN",
                "c.st=0",
                "c.st=-1",
                "c.pmin=0",
                "c.pmin=2&c.pmax=1",
                "c.epmin=1&c.epmax=1",
                "c.band",
                "c.band=1&c.gt=1",
                "c.band&c.gt=1&c.lt=1",
                "c.edge=1",
                "c.con=10",
                "c.gt=1&c.gt=2",
                "c.pmx=1"
            })
    void aBadParameterIsRefused(String query) {
        assertThatThrownBy(() -> Conditions.parse(List.of(query.split("&")), Conditions.Kind.NUMBER))
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.reason().code()).isEqualTo(400));
    }

    @Test
    void limitsNeedANumberAndPeriodsHaveAFloor() {
        assertThatThrownBy(() -> Conditions.parse(List.of("c.gt=1"), Conditions.Kind.BOOLEAN))
                .hasMessageContaining("is a number");
        assertThat(Conditions.parse(List.of("c.pmax=0.099"), Conditions.Kind.OTHER)
                        .exceedsMaxRate())
                .isTrue();
        assertThat(Conditions.parse(List.of("c.pmax=0.1"), Conditions.Kind.OTHER)
                        .exceedsMaxRate())
                .isFalse();
    }

    /** Asks the trigger only when a sample comes or when it said to, as the server does. */
    private static String reports(String query, String[] samples) {
        Conditions.Kind kind = query.contains("edge") ? Conditions.Kind.BOOLEAN : Conditions.Kind.NUMBER;
        Optional<Value> latest = value(samples[0]);
        NotificationTrigger trigger =
                new NotificationTrigger(Conditions.parse(List.of(query.split("&")), kind), latest, 0);
        List<String> reports = new ArrayList<>();
        long wake = trigger.timeUntilNextCheck(0).toNanos();
        for (long now = SECOND / 2; now <= (samples.length - 1) * SECOND; now += SECOND / 2) {
            boolean fresh = now % SECOND == 0 && !samples[(int) (now / SECOND)].equals(".");
            if (fresh) {
                latest = value(samples[(int) (now / SECOND)]);
                trigger.sample(latest);
            }
            if (fresh || now >= wake) {
                if (trigger.isDue(now)) {
                    trigger.reported(now);
                    reports.add(latest.map(Value::toString).orElse("-") + "@" + new Value.Quantity(now / 1e9));
                }
                assertThat(trigger.timeUntilNextCheck(now)).isPositive();
                wake = now + trigger.timeUntilNextCheck(now).toNanos();
            }
        }
        return String.join(" ", reports);
    }

    private static Optional<Value> value(String text) {
        return switch (text) {
            case "-" -> Optional.empty();
            case "on", "off" -> Optional.of(new Value.Flag(text.equals("on")));
            default -> Optional.of(new Value.Quantity(Double.parseDouble(text)));
        };
    }
}
