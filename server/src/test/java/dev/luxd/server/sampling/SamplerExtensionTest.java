package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.server.backend.SensorConnection;
import dev.luxd.server.config.LightSource;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What other parts of the server may plug into a sampler: listeners, back ends and derived fields. */
class SamplerExtensionTest {

    @Test
    void everyListenerGetsEveryStateEvenIfOneOfThemThrows() {
        SamplerFixture fixture = new SamplerFixture("vd6283");
        List<SensorState> last = new ArrayList<>();
        fixture.sampler.addListener(state -> state.frame().known().ifPresent(frame -> Integer.parseInt("a bug")));
        fixture.sampler.addListener(last::add);
        fixture.runFor(Duration.ofSeconds(5));
        assertThat(last).isEqualTo(fixture.states).hasSizeGreaterThan(4).noneMatch(SensorState::failed);
        assertThat(fixture.logged.element().getThrowable()).isInstanceOf(NumberFormatException.class);
    }

    @Test
    void aSensorNeedsNeitherI2cNorAnExposure() {
        PlainLuxSensor sensor = new PlainLuxSensor();
        SamplerFixture fixture = new SamplerFixture(sensor, Optional.empty(), (trace, listener) -> sensor);
        ResourceTree tree = new ResourceTree(
                "lab", List.of(fixture.sampler), Optional.empty(), Optional.empty(), new ServerCounters());
        fixture.put(Values.NONE.with(SensorSettings.INTERVAL, 2)).join();
        fixture.runFor(Duration.ofSeconds(10));

        assertThat(fixture.frames()).hasSizeBetween(5, 6).containsOnly(sensor.values);
        assertThat(tree.sensors().get(0).resources())
                .extracting(resource -> resource.path().substring("/sensors/s".length()))
                .containsExactly("", "/als", "/interval", "/calibration", "/settings", "/trace");
    }

    @Test
    void aDerivedFieldIsServedWheneverItCanBeComputed() {
        PlainLuxSensor sensor = new PlainLuxSensor();
        Optional<LightSource> light = Optional.of(new LightSource(100, OptionalDouble.empty()));
        SamplerFixture fixture = new SamplerFixture(sensor, light, (trace, listener) -> sensor);
        Resource als = new ResourceTree(
                        "lab", List.of(fixture.sampler), Optional.empty(), Optional.empty(), new ServerCounters())
                .find(List.of("sensors", "s", "als"));

        fixture.nextFrame();
        assertThat(served(als).amount(LightSource.PPFD)).isEqualTo(50);
        sensor.values = Values.NONE.with(Field.SATURATED, true);
        fixture.nextFrame();
        assertThat(served(als).get(LightSource.PPFD)).isEmpty();
    }

    private static Values served(Resource resource) {
        return resource.read(List.of())
                .known()
                .flatMap(Snapshot::document)
                .orElseThrow()
                .values();
    }

    private static final class PlainLuxSensor implements SensorType, SensorConnection, Sensor {
        Values values = Values.NONE.with(Field.ILLUMINANCE, 500).with(Field.SATURATED, false);

        @Override
        public String name() {
            return "plain";
        }

        @Override
        public Description description() {
            return new Description(
                    List.of(Field.ILLUMINANCE, Field.SATURATED),
                    List.of(),
                    List.of(),
                    exposure -> 0,
                    Duration.ZERO,
                    Set.of());
        }

        @Override
        public Sensor sensor() {
            return this;
        }

        @Override
        public Values identity() {
            return Values.NONE;
        }

        @Override
        public Optional<Frame> measure(Waiter waiter) {
            return Optional.of(new Frame(values, Map.of()));
        }

        @Override
        public void configure(Values settings) {}

        @Override
        public void checkPresence() {}

        @Override
        public void close() {}
    }
}
