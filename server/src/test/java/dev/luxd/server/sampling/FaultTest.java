package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A fault at every transfer of init, sampling and a PUT in turn, for each family. */
class FaultTest {
    private static final double AUTO_EXPOSURE = 0.2;
    private static final Values REQUEST = Values.NONE.with(Field.EXPOSURE, 0.4);

    @ParameterizedTest
    @CsvSource({
        "vd6283,1",
        "apds9930,1",
        "apds9960,1",
        "tsl4531,1",
        "vd6283,2",
        "apds9930,2",
        "apds9960,2",
        "tsl4531,2",
        "vd6283,30",
        "apds9930,30",
        "apds9960,30",
        "tsl4531,30"
    })
    void chipStoreAndAnswerAgreeWhereverTransfersFail(String chip, int length) {
        SamplerFixture clean = new SamplerFixture(chip);
        Values applied = play(clean).join();
        Random random = new Random(length);
        for (int first = 1; first <= clean.transfers; first++) {
            SamplerFixture fixture = new SamplerFixture(chip);
            int from = first;
            Runnable fault = () -> {
                if (fixture.transfers >= from && fixture.transfers < from + length) {
                    throw SamplerFixture.noAnswer();
                }
            };
            // A transfer can fail before it reaches the chip, or after.
            if (random.nextBoolean()) {
                fixture.before = fault;
            } else {
                fixture.after = fault;
            }
            CompletableFuture<Values> answer = play(fixture);
            fixture.runUntil(() -> fixture.transfers >= from + length);
            String where = "%s, %d failures from transfer %d".formatted(chip, length, from);

            boolean done = !answer.isCompletedExceptionally();
            Values frame = fixture.nextFrame();
            assertThat(fixture.stored.get(Field.EXPOSURE))
                    .as(where)
                    .isEqualTo(done ? applied.get(Field.EXPOSURE) : Optional.empty());
            assertThat(fixture.state().settings().isOn(SensorSettings.AUTO))
                    .as(where)
                    .isEqualTo(!done);
            if (done) {
                assertThat(frame.get(Field.EXPOSURE)).as(where).isEqualTo(applied.get(Field.EXPOSURE));
            }
            double expected = level(clean.frames().get(0));
            assertThat(fixture.frames())
                    .as(where)
                    .allSatisfy(each -> assertThat(level(each)).isCloseTo(expected, withinPercentage(3)));
            if (length == 1) {
                assertThat(done).as(where).isTrue();
                assertThat(fixture.states).as(where).noneMatch(SensorState::failed);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void anUnpluggedSensorFailsAndIsBackWithItsSettingsWithinFiveSeconds(String chip) {
        SamplerFixture fixture = new SamplerFixture(chip);
        Values applied = play(fixture).join();
        fixture.scene = fixture.scene.withUnplugged(true);
        fixture.runFor(Duration.ofMinutes(2));
        assertThat(fixture.state().frame()).isInstanceOf(Outcome.Failed.class);
        assertThatThrownBy(fixture.put(REQUEST)::join).hasMessageContaining("nothing changed");

        fixture.scene = fixture.scene.withUnplugged(false);
        // The longest back-off, 2 s, may have just begun.
        assertThat(fixture.runUntil(() -> !fixture.state().failed()).plusSeconds(2))
                .isLessThan(Duration.ofSeconds(5));
        assertThat(fixture.nextFrame().get(Field.EXPOSURE)).isEqualTo(applied.get(Field.EXPOSURE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void aPowerCutBetweenFramesGoesUnnoticedByClients(String chip) {
        SamplerFixture fixture = new SamplerFixture(chip);
        play(fixture).join();
        Values before = fixture.nextFrame();
        fixture.powerCycle();
        Values after = fixture.nextFrame();
        assertThat(level(after)).isCloseTo(level(before), withinPercentage(2));
        assertThat(after.get(Field.EXPOSURE)).isEqualTo(before.get(Field.EXPOSURE));
        assertThat(fixture.states).noneMatch(SensorState::failed);
    }

    @Test
    void aSensorThatIsAbsentAtTheStartIsTakenUpLater() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.scene = fixture.scene.withUnplugged(true);
        fixture.runUntil(() -> fixture.state().failed());
        fixture.scene = fixture.scene.withUnplugged(false);
        assertThat(level(fixture.nextFrame())).isCloseTo(500, withinPercentage(2));
    }

    @Test
    void aHungBusFailsTheSensorAndThePutThatIsCaughtInIt() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.nextFrame();
        fixture.sampler.checkHealth();
        assertThat(fixture.state().failed()).isFalse();
        fixture.before = () -> {
            fixture.before = () -> {};
            fixture.sleep(Duration.ofSeconds(4));
            fixture.sampler.checkHealth();
            assertThat(fixture.state().failed())
                    .as("the process may only have been suspended")
                    .isFalse();
            fixture.sampler.checkHealth();
        };
        assertThatThrownBy(fixture.put(REQUEST)::join).hasMessageContaining("hung");
        assertThat(fixture.state().failed()).isTrue();
        assertThat(fixture.nextFrame().amount(Field.EXPOSURE)).isNotEqualTo(0.4);
        assertThat(fixture.stored).isEqualTo(Values.NONE);
    }

    @Test
    void aBugIsLoggedWithItsStackTraceButNotWithoutEnd() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.nextFrame();
        NullPointerException bug = new NullPointerException();
        fixture.before = () -> {
            throw bug;
        };
        fixture.runFor(Duration.ofMinutes(2));
        assertThat(fixture.logged)
                .filteredOn(line -> line.getThrowable() == bug)
                .hasSize(3);
        assertThat(fixture.state().health()).isEqualTo(new Outcome.Failed<>("internal error; see the server's log"));
        fixture.before = () -> {};
        assertThat(level(fixture.nextFrame())).isCloseTo(500, withinPercentage(2));
    }

    @Test
    void aBusFaultIsLoggedWithoutAStackTrace() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.scene = fixture.scene.withUnplugged(true);
        fixture.runFor(Duration.ofMinutes(2));
        assertThat(fixture.logged).singleElement().matches(line -> line.getThrowable() == null);
    }

    @Test
    void aPutThatCannotBeStoredIsTakenBack() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.nextFrame();
        fixture.diskFull = true;
        assertThatThrownBy(fixture.put(REQUEST)::join).hasMessageContaining("nothing changed: No space left");
        assertThat(fixture.nextFrame().amount(Field.EXPOSURE)).isEqualTo(AUTO_EXPOSURE);
        assertThat(fixture.state().settings().isOn(SensorSettings.AUTO)).isTrue();
    }

    @Test
    void framesGoOnUnderTheOldSettingsWhileTheDiskStalls() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.nextFrame();
        List<Runnable> writes = new ArrayList<>();
        fixture.disk = writes::add;
        CompletableFuture<Values> answer = fixture.sampler.change(REQUEST, () -> {});
        fixture.runFor(Duration.ofSeconds(10));
        assertThat(answer).isNotDone();
        assertThat(fixture.frames().subList(1, fixture.frames().size()))
                .hasSizeGreaterThan(9)
                .allMatch(frame -> frame.amount(Field.EXPOSURE) == AUTO_EXPOSURE);
        assertThatThrownBy(fixture.put(Values.NONE.with(SensorSettings.INTERVAL, 2))::join)
                .hasMessageContaining("the disk has not finished");

        writes.get(0).run();
        fixture.runUntil(answer::isDone);
        assertThat(fixture.stored.amount(Field.EXPOSURE)).isEqualTo(0.4);
        assertThat(fixture.nextFrame().amount(Field.EXPOSURE)).isEqualTo(0.4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void aLossIsNoticedBetweenFramesThatAreFarApart(String chip) {
        SamplerFixture fixture =
                new SamplerFixture(chip, Values.NONE.with(SensorSettings.INTERVAL, 3600), Optional.empty());
        fixture.runFor(Duration.ofMinutes(1));
        assertThat(fixture.states).noneMatch(SensorState::failed);
        fixture.scene = fixture.scene.withUnplugged(true);
        assertThat(fixture.runUntil(() -> fixture.state().failed())).isLessThan(Duration.ofSeconds(11));
    }

    private static CompletableFuture<Values> play(SamplerFixture fixture) {
        fixture.nextFrame();
        fixture.nextFrame();
        SettingsSchema form = fixture.sampler.config().settings().schema();
        CompletableFuture<Values> answer =
                fixture.put(form.fill(List.of(BodyEntry.of("exposure", new Value.Quantity(0.4))), ""));
        fixture.nextFrame();
        return answer;
    }

    /** Lux, or counts for each second of exposure at a gain of 1. */
    private static double level(Values frame) {
        return frame.get(Field.ILLUMINANCE).isPresent()
                ? frame.amount(Field.ILLUMINANCE)
                : frame.amount(Field.counts("clear")) / frame.amount(Field.EXPOSURE) / frame.amount(Field.GAIN);
    }
}
