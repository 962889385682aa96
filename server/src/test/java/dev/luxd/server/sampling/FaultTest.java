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
    private static final Values REQUEST = Values.NONE.with(Field.EXPOSURE, 0.2);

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
            SamplerFixture rig = new SamplerFixture(chip);
            int from = first;
            Runnable fault = () -> {
                if (rig.transfers >= from && rig.transfers < from + length) {
                    throw SamplerFixture.noAnswer();
                }
            };
            // A transfer can fail before it reaches the chip, or after.
            if (random.nextBoolean()) {
                rig.before = fault;
            } else {
                rig.after = fault;
            }
            CompletableFuture<Values> answer = play(rig);
            rig.runUntil(() -> rig.transfers >= from + length);
            String where = "%s, %d failures from transfer %d".formatted(chip, length, from);

            boolean done = !answer.isCompletedExceptionally();
            Values frame = rig.nextFrame();
            assertThat(rig.stored.get(Field.EXPOSURE))
                    .as(where)
                    .isEqualTo(done ? applied.get(Field.EXPOSURE) : Optional.empty());
            assertThat(rig.state().settings().isOn(SensorSettings.AUTO))
                    .as(where)
                    .isEqualTo(!done);
            if (done) {
                assertThat(frame.get(Field.EXPOSURE)).as(where).isEqualTo(applied.get(Field.EXPOSURE));
            }
            double expected = level(clean.frames().get(0));
            assertThat(rig.frames())
                    .as(where)
                    .allSatisfy(each -> assertThat(level(each)).isCloseTo(expected, withinPercentage(3)));
            if (length == 1) {
                assertThat(done).as(where).isTrue();
                assertThat(rig.states).as(where).noneMatch(SensorState::failed);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void anUnpluggedSensorFailsAndIsBackWithItsSettingsWithinFiveSeconds(String chip) {
        SamplerFixture rig = new SamplerFixture(chip);
        Values applied = play(rig).join();
        rig.scene = rig.scene.withUnplugged(true);
        rig.runFor(Duration.ofMinutes(2));
        assertThat(rig.state().frame()).isInstanceOf(Outcome.Failed.class);
        assertThatThrownBy(rig.put(REQUEST)::join).hasMessageContaining("nothing changed");

        rig.scene = rig.scene.withUnplugged(false);
        // The longest back-off, 2 s, may have just begun.
        assertThat(rig.runUntil(() -> !rig.state().failed()).plusSeconds(2)).isLessThan(Duration.ofSeconds(5));
        assertThat(rig.nextFrame().get(Field.EXPOSURE)).isEqualTo(applied.get(Field.EXPOSURE));
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void aPowerCutBetweenFramesGoesUnnoticedByClients(String chip) {
        SamplerFixture rig = new SamplerFixture(chip);
        play(rig).join();
        Values before = rig.nextFrame();
        rig.powerCycle();
        Values after = rig.nextFrame();
        assertThat(level(after)).isCloseTo(level(before), withinPercentage(2));
        assertThat(after.get(Field.EXPOSURE)).isEqualTo(before.get(Field.EXPOSURE));
        assertThat(rig.states).noneMatch(SensorState::failed);
    }

    @Test
    void aSensorThatIsAbsentAtTheStartIsTakenUpLater() {
        SamplerFixture rig = new SamplerFixture("vd6283");
        rig.scene = rig.scene.withUnplugged(true);
        rig.runUntil(() -> rig.state().failed());
        rig.scene = rig.scene.withUnplugged(false);
        assertThat(level(rig.nextFrame())).isCloseTo(500, withinPercentage(2));
    }

    @Test
    void aHungBusFailsTheSensorAndThePutThatIsCaughtInIt() {
        SamplerFixture rig = new SamplerFixture("vd6283");
        rig.nextFrame();
        rig.sampler.checkForHang();
        assertThat(rig.state().failed()).isFalse();
        rig.before = () -> {
            rig.before = () -> {};
            rig.sleep(Duration.ofSeconds(4));
            rig.sampler.checkForHang();
            assertThat(rig.state().failed())
                    .as("the process may only have been suspended")
                    .isFalse();
            rig.sampler.checkForHang();
        };
        assertThatThrownBy(rig.put(REQUEST)::join).hasMessageContaining("hung");
        assertThat(rig.state().failed()).isTrue();
        assertThat(rig.nextFrame().amount(Field.EXPOSURE)).isNotEqualTo(0.2);
        assertThat(rig.stored).isEqualTo(Values.NONE);
    }

    @Test
    void aPutThatCannotBeStoredIsTakenBack() {
        SamplerFixture rig = new SamplerFixture("vd6283");
        rig.nextFrame();
        rig.diskFull = true;
        assertThatThrownBy(rig.put(REQUEST)::join).hasMessageContaining("nothing changed: No space left");
        assertThat(rig.nextFrame().amount(Field.EXPOSURE)).isEqualTo(0.1008);
        assertThat(rig.state().settings().isOn(SensorSettings.AUTO)).isTrue();
    }

    @Test
    void framesGoOnUnderTheOldSettingsWhileTheDiskStalls() {
        SamplerFixture rig = new SamplerFixture("vd6283");
        rig.nextFrame();
        List<Runnable> writes = new ArrayList<>();
        rig.disk = writes::add;
        CompletableFuture<Values> answer = rig.sampler.change(REQUEST, () -> {});
        rig.runFor(Duration.ofSeconds(10));
        assertThat(answer).isNotDone();
        assertThat(rig.frames()).hasSizeGreaterThan(9).allMatch(frame -> frame.amount(Field.EXPOSURE) == 0.1008);
        assertThatThrownBy(rig.put(Values.NONE.with(SensorSettings.INTERVAL, 2))::join)
                .hasMessageContaining("the disk has not finished");

        writes.get(0).run();
        rig.runUntil(answer::isDone);
        assertThat(rig.stored.amount(Field.EXPOSURE)).isEqualTo(0.2);
        assertThat(rig.nextFrame().amount(Field.EXPOSURE)).isEqualTo(0.2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"vd6283", "apds9930", "apds9960", "tsl4531"})
    void aLossIsNoticedBetweenFramesThatAreFarApart(String chip) {
        SamplerFixture rig =
                new SamplerFixture(chip, Values.NONE.with(SensorSettings.INTERVAL, 3600), Optional.empty());
        rig.runFor(Duration.ofMinutes(1));
        assertThat(rig.states).noneMatch(SensorState::failed);
        rig.scene = rig.scene.withUnplugged(true);
        assertThat(rig.runUntil(() -> rig.state().failed())).isLessThan(Duration.ofSeconds(11));
    }

    private static CompletableFuture<Values> play(SamplerFixture rig) {
        rig.nextFrame();
        rig.nextFrame();
        SettingsSchema form = rig.sampler.plan().controls().schema();
        CompletableFuture<Values> answer =
                rig.put(form.fill(List.of(BodyEntry.of("exposure", new Value.Quantity(0.2))), ""));
        rig.nextFrame();
        return answer;
    }

    /** Lux, or counts for each second of exposure at a gain of 1. */
    private static double level(Values frame) {
        return frame.get(Field.ILLUMINANCE).isPresent()
                ? frame.amount(Field.ILLUMINANCE)
                : frame.amount(Field.counts("clear")) / frame.amount(Field.EXPOSURE) / frame.amount(Field.GAIN);
    }
}
