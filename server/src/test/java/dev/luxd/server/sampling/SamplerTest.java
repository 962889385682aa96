package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SamplerTest {
    private static final Optional<Duration> EVERY = Optional.of(Duration.ofSeconds(10));

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1})
    void flickerIsMeasuredWithoutCostingFrames(double interval) {
        SamplerFixture fixture =
                new SamplerFixture("vd6283", Values.NONE.with(SensorSettings.INTERVAL, interval), EVERY);
        fixture.scene = fixture.scene.withRipple(Ripple.sine(120, 0.3));
        fixture.runFor(Duration.ofSeconds(60));
        assertThat((double) fixture.frames().size()).isCloseTo(60 / interval, within(2.0));
        assertThat(fixture.frames())
                .allSatisfy(frame -> assertThat(frame.amount(Field.ILLUMINANCE)).isCloseTo(500, withinPercentage(2)));
        List<Flicker> results = fixture.states.stream()
                .map(SensorState::flicker)
                .distinct()
                .flatMap(each -> each.known().stream())
                .map(SensorState.Measured::result)
                .toList();
        assertThat(results)
                .hasSizeBetween(5, 7)
                .allSatisfy(
                        result -> assertThat(result.frequency().orElseThrow()).isCloseTo(120, within(0.5)));
    }

    @Test
    void flickerIsAlsoMeasuredBackToBack() {
        SamplerFixture fixture = new SamplerFixture("vd6283", Values.NONE.with(SensorSettings.INTERVAL, 0), EVERY);
        assertThat(fixture.runUntil(() -> fixture.state().flicker().known().isPresent()))
                .isLessThan(Duration.ofSeconds(4));
    }

    @Test
    void aPutCallsOffALongExposureAndAFlickerBurst() {
        for (Values configured : List.of(Values.NONE.with(Field.EXPOSURE, 1.6), Values.NONE)) {
            SamplerFixture fixture = new SamplerFixture("vd6283", configured, EVERY);
            List<CompletableFuture<Values>> answer = new ArrayList<>();
            fixture.whileParked = () -> {
                if (answer.isEmpty() && fixture.nanos() > 500_000_000) {
                    answer.add(fixture.sampler.change(Values.NONE.with(Field.EXPOSURE, 0.048), () -> {}));
                }
            };
            fixture.runUntil(() -> !answer.isEmpty() && answer.get(0).isDone());
            assertThat(Duration.ofNanos(fixture.nanos())).isLessThan(Duration.ofMillis(600));
            assertThat(fixture.state().frame()).isInstanceOf(Outcome.Pending.class);
            assertThat(fixture.nextFrame().amount(Field.EXPOSURE)).isEqualTo(0.048);
        }
    }

    @Test
    void endlessPutsDoNotStarveFramesAndAreNotQueuedWithoutBound() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.nextFrame();
        List<CompletableFuture<Values>> answers = new ArrayList<>();
        fixture.before = () -> answers.add(fixture.sampler.change(
                Values.NONE.with(SensorSettings.INTERVAL, 1 + answers.size() / 1000.0), () -> {}));
        assertThat(fixture.runUntil(() -> fixture.frames().size() >= 4)).isLessThan(Duration.ofSeconds(6));
        assertThat(answers.stream().filter(answer -> !answer.isDone())).hasSizeLessThanOrEqualTo(16);
    }

    @Test
    void rangingStoresNothingAndTurningItOffStoresTheRange() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.scene = Scene.of(2);
        fixture.runFor(Duration.ofSeconds(5));
        double gain = fixture.state().settings().amount(Field.gain("green"));
        assertThat(gain).isGreaterThan(1);
        assertThat(fixture.stored).isEqualTo(Values.NONE);

        fixture.put(Values.NONE.with(Field.gain("red"), 5)).join();
        assertThat(fixture.stored.amount(Field.gain("green"))).isEqualTo(gain);
        assertThat(fixture.stored.get(SensorSettings.AUTO)).contains(new Value.Flag(false));
    }

    @Test
    void aSaturatedFrameDoesNotStandForALongInterval() {
        SamplerFixture fixture =
                new SamplerFixture("vd6283", Values.NONE.with(SensorSettings.INTERVAL, 60), Optional.empty());
        fixture.scene = Scene.of(1);
        fixture.runFor(Duration.ofSeconds(10));
        fixture.scene = Scene.of(20_000);
        Values clipped = fixture.nextFrame();
        assertThat(clipped.isOn(Field.SATURATED)).isTrue();
        assertThat(clipped.get(Field.ILLUMINANCE)).isEmpty();
        assertThat(fixture.runUntil(() -> fixture.state()
                        .frame()
                        .known()
                        .orElseThrow()
                        .result()
                        .get(Field.ILLUMINANCE)
                        .isPresent()))
                .isLessThan(Duration.ofSeconds(3));
    }

    @Test
    void aThresholdPublishesAtOnce() {
        Values configured =
                Values.NONE.with(SensorSettings.INTERVAL, 60).with(new Field("proximity_high", Unit.COUNT), 300);
        SamplerFixture fixture = new SamplerFixture("apds9930", configured, Optional.empty());
        fixture.whileParked =
                () -> fixture.scene = fixture.scene.withProximity(fixture.nanos() > 5_000_000_000L ? 5 : 0);
        fixture.runUntil(() -> fixture.frames().stream().anyMatch(frame -> frame.amount(Field.PROXIMITY) > 300));
        assertThat(Duration.ofNanos(fixture.nanos())).isBetween(Duration.ofSeconds(5), Duration.ofMillis(5500));
    }

    @Test
    void theTraceKeepsTheLast512LinesWithFailures() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        fixture.runFor(Duration.ofSeconds(60));
        fixture.scene = fixture.scene.withUnplugged(true);
        fixture.runUntil(() -> fixture.state().failed());
        assertThat(fixture.sampler.trace().text().lines())
                .hasSize(512)
                .allMatch(line -> line.matches("\\d{4}-\\S+Z ([WR]( [0-9A-F]{2})+( failed: \\w+)?|# .+)"))
                .anyMatch(line -> line.endsWith("W 03 01"))
                .anyMatch(line -> line.endsWith("failed: NO_ANSWER"));
    }
}
