package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlickerOnRequestTest {
    private static final Imperfections BOARD = Imperfections.NONE.withBus(100_000, 0.02);
    private static final Ripple MAINS = Ripple.sine(100, 0.3);

    /** The two lamps have the same level and colour, so only a new burst tells them apart. */
    @ParameterizedTest
    @CsvSource({"1, 500", "1, 5", "0, 500", "0.1, 500", "0.25, 20", "60, 500"})
    void theResultIsOfTheLightAfterTheRequestAndComesWithinFiveSeconds(double interval, double lux) {
        for (int frames = 1; frames < 4; frames++) {
            FlickerRun run = new FlickerRun(Scene.of(lux), interval, BOARD);
            for (int i = 0; i < frames; i++) {
                run.fixture.nextFrame();
            }
            run.fixture.scene = Scene.of(lux).withRipple(MAINS);
            CompletableFuture<SensorState.Measured<Flicker>> answer = run.fixture.sampler.measureFlicker();
            assertThat(run.fixture.runUntil(answer::isDone)).isLessThan(Duration.ofSeconds(5));
            assertThat(answer.join().result().risk()).isEqualTo(Risk.HIGH);
            assertThat(run.current()).contains(answer.join().result());
        }
    }

    @ParameterizedTest
    @CsvSource({"0, NONE", "0.02, NONE", "0.05, LOW", "0.3, HIGH"})
    void aBusyBoardMakesDoWithFewerShots(double modulation, Risk risk) {
        Scene scene = Scene.of(500).withRipple(Ripple.sine(100, modulation));
        SamplerFixture fixture = new FlickerRun(scene, 1, BOARD.withBus(100_000, 0.3)).fixture;
        for (int i = 0; i < 5; i++) {
            CompletableFuture<SensorState.Measured<Flicker>> answer = fixture.sampler.measureFlicker();
            assertThat(fixture.runUntil(answer::isDone)).isLessThan(Duration.ofSeconds(5));
            assertThat(answer.join().result().risk()).isEqualTo(risk);
        }
    }

    @ParameterizedTest
    @CsvSource({"800, 300", "300, 800", "0, 800", "800, 5", "5, 10000"})
    void aChangeOfLampJustBeforeTheRequestDoesNotMakeItLate(double luxBefore, double lux) {
        FlickerRun run = new FlickerRun(Scene.of(luxBefore), 1, BOARD);
        run.awaitResult();
        run.fixture.nextFrame();
        run.fixture.scene = Scene.of(lux).withRipple(MAINS);
        CompletableFuture<SensorState.Measured<Flicker>> answer = run.fixture.sampler.measureFlicker();
        assertThat(run.fixture.runUntil(answer::isDone)).isLessThan(Duration.ofSeconds(5));
        assertThat(answer.join().result().risk()).isEqualTo(Risk.HIGH);
    }

    @Test
    void framesKeepTheDefaultIntervalAndTheLastResultStaysMeanwhile() {
        FlickerRun run = new FlickerRun(Scene.of(500), 1, BOARD);
        run.awaitResult();
        int before = run.fixture.states.size();
        run.fixture.runUntil(run.fixture.sampler.measureFlicker()::isDone);
        run.fixture.nextFrame();
        assertThat(run.longestWaitForAFrame()).isLessThan(Duration.ofMillis(1030));
        assertThat(run.fixture.states.stream().skip(before))
                .allMatch(state -> state.flicker().known().isPresent());
    }

    @Test
    void anOldDarkFrameDoesNotStandForTheLightNow() {
        FlickerRun run = new FlickerRun(Scene.of(0), 60, BOARD);
        run.fixture.runFor(Duration.ofSeconds(15));
        assertThat(run.current().orElseThrow().reason()).contains(UnknownReason.DARK);
        run.fixture.scene = Scene.of(500).withRipple(MAINS);
        run.fixture.runFor(Duration.ofSeconds(15));
        assertThat(run.current().orElseThrow().risk()).isEqualTo(Risk.HIGH);
    }

    @Test
    void aLampThatHasJustBeenSwitchedOnIsMeasured() {
        FlickerRun run = new FlickerRun(Scene.of(0), 5, BOARD);
        run.fixture.runFor(Duration.ofSeconds(15));
        run.fixture.scene = Scene.of(500).withRipple(MAINS);
        CompletableFuture<SensorState.Measured<Flicker>> answer = run.fixture.sampler.measureFlicker();
        run.fixture.runUntil(answer::isDone);
        assertThat(answer.join().result().risk()).isEqualTo(Risk.HIGH);
    }

    @Test
    void laterRequestsShareTheNextMeasurementAndDoNotPutTheFirstOff() {
        SamplerFixture fixture = new FlickerRun(Scene.of(500), 1, BOARD).fixture;
        CompletableFuture<SensorState.Measured<Flicker>> first = fixture.sampler.measureFlicker();
        fixture.runFor(Duration.ofMillis(900));
        CompletableFuture<SensorState.Measured<Flicker>> second = fixture.sampler.measureFlicker();
        CompletableFuture<SensorState.Measured<Flicker>> third = fixture.sampler.measureFlicker();
        assertThat(fixture.runUntil(first::isDone)).isLessThan(Duration.ofSeconds(3));
        assertThat(second).isNotDone();
        fixture.runUntil(second::isDone);
        assertThat(third).isCompletedWithValue(second.join());
        assertThat(second.join().time()).isAfter(first.join().time().plusSeconds(1));
    }

    @Test
    void aSensorThatFailsOrHasFailedRefuses() {
        SamplerFixture fixture = new FlickerRun(Scene.of(500), 1, BOARD).fixture;
        fixture.nextFrame();
        CompletableFuture<?> during = fixture.sampler.measureFlicker();
        fixture.scene = fixture.scene.withUnplugged(true);
        fixture.runUntil(during::isDone);
        for (CompletableFuture<?> answer : List.of(during, fixture.sampler.measureFlicker())) {
            assertThatThrownBy(() -> answer.getNow(null)).hasMessageContaining("no answer");
        }
    }

    @Test
    void requestsAreLimitedInNumberAndInTime() {
        SamplerFixture fixture = new FlickerRun(Scene.of(500), 1, BOARD).fixture;
        Sampler sampler = fixture.sampler;
        List<? extends CompletableFuture<?>> waiting = Stream.generate(sampler::measureFlicker)
                .limit(FlickerRequests.MAX_WAITING)
                .toList();
        assertThatThrownBy(() -> sampler.measureFlicker().getNow(null)).hasMessageContaining("too many");
        sampler.checkHealth();
        assertThat(waiting).noneMatch(CompletableFuture::isDone);
        fixture.sleep(FlickerRequests.TIMEOUT);
        sampler.checkHealth();
        assertThat(waiting)
                .allSatisfy(
                        answer -> assertThatThrownBy(() -> answer.getNow(null)).hasMessageContaining("took too long"));
    }
}
