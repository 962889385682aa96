package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Risk;
import dev.luxd.sensors.flicker.UnknownReason;
import dev.luxd.sensors.simulation.Clipping;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Ripple;
import dev.luxd.sensors.simulation.Scene;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Random lamps, intervals and imperfections through the sampler. For a longer run, set luxd.flickerTrials. */
class FlickerPropertyTest {
    private static final int TRIALS = Integer.getInteger("luxd.flickerTrials", 200);

    /** Steady light has a frequency of 0, and a sine a duty of 0. */
    private record Lamp(double frequency, double depth, double duty, double lux, double drift) {
        static Lamp random(SplittableRandom random) {
            double lux = logUniform(random, 3, 20_000);
            double drift = pick(random, 0, random.nextDouble(-0.01, 0.01));
            double mains = pick(random, 100, 120) + pick(random, 0, random.nextDouble(-0.2, 0.2));
            return switch (random.nextInt(5)) {
                case 0 -> new Lamp(0, 0, 0, lux, drift);
                case 1, 2 -> new Lamp(mains, logUniform(random, 0.01, 1), 0, lux, drift);
                case 3 -> new Lamp(logUniform(random, 3, 500), logUniform(random, 0.05, 1), 0, lux, drift);
                default -> new Lamp(logUniform(random, 30, 2500), 1, random.nextDouble(0.05, 0.95), lux, drift);
            };
        }

        Scene scene() {
            Ripple ripple = duty == 0 ? Ripple.sine(frequency, depth) : Ripple.pulses(frequency, duty);
            return Scene.of(lux).withRipple(ripple.drifting(drift));
        }

        /** By IEEE 1789-2015. */
        Risk risk() {
            double percentPerHertz = frequency == 0 ? 0 : 100 * depth / frequency;
            if (percentPerHertz < (frequency < 90 ? 0.01 : 0.0333)) {
                return Risk.NONE;
            }
            return frequency > 1250 || percentPerHertz < (frequency < 90 ? 0.025 : 0.08) ? Risk.LOW : Risk.HIGH;
        }

        /** The documented limit of the burst: each exposure holds nearly whole periods. */
        boolean isInBlindSpot(double clock) {
            double periods = frequency * 0.0016 * clock;
            return periods > 0.5 && Math.abs(periods / Math.rint(periods) - 1) < 0.02;
        }
    }

    @Test
    void noVerdictOrFrequencyIsWrongAndEveryResultComesInTime() {
        List<String> wrong = new ArrayList<>();
        Map<UnknownReason, Integer> unknown = new EnumMap<>(UnknownReason.class);
        Duration slowest = Duration.ZERO;
        for (int seed = 0; seed < TRIALS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Imperfections board = board(random);
            Lamp lamp = Lamp.random(random);
            while (lamp.isInBlindSpot(board.clock())) {
                lamp = Lamp.random(random);
            }
            double interval = pick(random, 0, 0.1, 0.1, 0.2, 0.25, 0.5, 1, 1, 5, random.nextDouble(0.05, 1));
            FlickerRun run = new FlickerRun(lamp.scene(), interval, board);
            run.fixture.sleep(Duration.ofNanos(random.nextLong(80_000_000_000L)));
            Duration wait = run.awaitResult();
            slowest = wait.compareTo(slowest) > 0 ? wait : slowest;
            Flicker flicker = run.current().orElseThrow();
            flicker.reason().ifPresent(reason -> unknown.merge(reason, 1, Integer::sum));
            if (!isRight(flicker, lamp) || wait.compareTo(FlickerRun.TIME_LIMIT) > 0) {
                wrong.add("%nseed %d, %s, interval %s, %s: after %s, %s %s at %s, depth %s"
                        .formatted(
                                seed,
                                lamp,
                                interval,
                                board,
                                wait,
                                flicker.risk(),
                                flicker.reason(),
                                flicker.frequency(),
                                flicker.modulation()));
            }
        }
        int unknowns = unknown.values().stream().mapToInt(Integer::intValue).sum();
        System.out.printf(
                "Flicker: %d of %d lamps unknown, %s; slowest result %s%n", unknowns, TRIALS, unknown, slowest);
        assertThat(wrong).isEmpty();
        assertThat(unknowns).isLessThan(TRIALS / 4);
    }

    private static boolean isRight(Flicker flicker, Lamp lamp) {
        boolean rightRisk = flicker.risk() == Risk.UNKNOWN || flicker.risk() == lamp.risk();
        boolean rightFrequency = Math.abs(flicker.frequency().orElse(lamp.frequency()) - lamp.frequency()) < 0.3;
        boolean imagined = lamp.frequency() == 0 && flicker.detected();
        return rightRisk && rightFrequency && !imagined;
    }

    private static Imperfections board(SplittableRandom random) {
        return Imperfections.NONE
                .withBus(pick(random, 100_000, 400_000), pick(random, 0, 0.02, 0.1, 0.3))
                .withClock(pick(random, 0.95, 1, 1.05))
                .withGainError(pick(random, -1, 0, 1))
                .withDark(random.nextDouble())
                .withNoise(pick(random, 0.25, 0.5, 1))
                .withClipping(Clipping.values()[random.nextInt(Clipping.values().length)]);
    }

    private static double pick(SplittableRandom random, double... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static double logUniform(SplittableRandom random, double from, double to) {
        return from * Math.pow(to / from, random.nextDouble());
    }
}
