package dev.luxd.server.resource;

import dev.luxd.linkformat.Link;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import dev.luxd.server.resource.Resource.Trait;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.sampling.SensorState;
import dev.luxd.server.sampling.SensorState.Measured;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The resources under {@code /sensors/ID}, derived from the chip's description. */
final class SensorResources {
    private static final Field STATUS = new Field("status", Unit.NONE);
    private static final Field SIMULATED = new Field("simulated", Unit.NONE);

    private final Sampler sampler;
    private final SensorConfig plan;
    private final String root;
    private final String baseName;
    private final List<Resource> resources = new ArrayList<>();
    private final List<Consumer<SensorState>> publishers = new ArrayList<>();

    private SensorResources(String server, Sampler sampler) {
        this.sampler = sampler;
        this.plan = sampler.plan();
        this.root = "/sensors/" + plan.id();
        this.baseName = server + "/" + plan.id() + "/";
    }

    /** The sensor's own resource comes first. */
    static List<Resource> of(String server, Sampler sampler) {
        SensorResources sensor = new SensorResources(server, sampler);
        sensor.addHealth();
        sensor.addReadings();
        sensor.addSettings();
        sensor.addTrace();
        sampler.listen(state -> sensor.publishers.forEach(publisher -> publisher.accept(state)));
        return sensor.resources;
    }

    private void addHealth() {
        String chip = plan.controls().chip().name();
        Values fixed = Values.NONE
                .with(STATUS, "ok")
                .with(new Field("chip", Unit.NONE), chip)
                .with(SIMULATED, plan.simulated());
        SnapshotPublisher topic = topic(
                state -> state.health() instanceof Outcome.Failed<Values> failure
                        ? new Outcome.Ready<>(
                                fixed.with(STATUS, "failed").with(new Field("error", Unit.NONE), failure.reason()))
                        : state.health().map(fixed::with),
                values -> Snapshot.of(new Document(baseName, Optional.empty(), STATUS, values)));
        String title = chip.toUpperCase(Locale.ROOT) + (plan.simulated() ? " (simulated)" : "");
        resources.add(Resource.published(
                Resource.link(root, "sensor", "core.rp", title).with("obs"), topic, STATUS));
    }

    private void addReadings() {
        Description description = plan.controls().chip().description();
        List<Field> light = Stream.of(description.readings(), description.gains(), List.of(Field.EXPOSURE))
                .flatMap(List::stream)
                .filter(field -> !field.equals(Field.PROXIMITY))
                .toList();
        addReading(
                reading("als", "Light").with("obs"),
                SensorState::frame,
                light.get(0),
                frame -> frame.only(light),
                Trait.FETCH);
        if (description.features().contains(Description.Feature.PROXIMITY)) {
            addReading(
                    reading("proximity", "Proximity").with("obs"),
                    SensorState::frame,
                    Field.PROXIMITY,
                    frame -> frame.only(List.of(Field.PROXIMITY)));
        }
        if (plan.flickerEvery().isPresent()) {
            addReading(
                    reading("flicker", "Flicker").with("obs"),
                    SensorState::flicker,
                    FlickerFields.FREQUENCY,
                    FlickerFields::figures,
                    Trait.FETCH);
            addReading(
                    reading("flicker/spectrum", "Spectrum"),
                    SensorState::flicker,
                    FlickerFields.AMPLITUDE,
                    FlickerFields::spectrum);
            addReading(
                    reading("flicker/waveform", "Waveform"),
                    SensorState::flicker,
                    FlickerFields.LEVEL,
                    FlickerFields::waveform);
        }
    }

    private Link reading(String path, String title) {
        return Resource.link(root + "/" + path, path.replaceFirst(".*/", ""), "core.s", title);
    }

    private <T> void addReading(
            Link link,
            Function<SensorState, Outcome<Measured<T>>> part,
            Field primary,
            Function<T, Values> fields,
            Trait... traits) {
        SnapshotPublisher topic = topic(part, measured -> {
            Values values = fields.apply(measured.result());
            Values labelled = plan.simulated() ? values.with(SIMULATED, true) : values;
            return Snapshot.of(
                    new Document(baseName, Optional.of(measured.time()), primary, labelled), measured.period());
        });
        resources.add(Resource.published(link, topic, primary, traits));
    }

    private void addSettings() {
        List<Field> gains = plan.controls().chip().description().gains();
        addSetting("exposure", "Exposure", List.of(Field.EXPOSURE));
        addSetting("interval", "Interval", List.of(SensorSettings.INTERVAL));
        if (!gains.isEmpty()) {
            addSetting("gain", "Gain", gains);
        }
        for (Field gain : gains) {
            if (!gain.equals(Field.GAIN)) {
                String channel = gain.name().substring("gain_".length());
                addSetting("gain/" + channel, "Gain, " + channel, List.of(gain));
            }
        }
        addSetting("auto", "Automatic ranging", List.of(SensorSettings.AUTO));
        addSetting("settings", "All settings", plan.controls().schema().fields(), Trait.FETCH, Trait.PATCH);
    }

    private void addSetting(String path, String title, List<Field> fields, Trait... traits) {
        SettingsSchema form = new SettingsSchema(plan.controls().schema().settings().stream()
                .filter(setting -> fields.contains(setting.field()))
                .toList());
        Function<Values, Snapshot> snapshot =
                values -> Snapshot.of(new Document(baseName, Optional.empty(), fields.get(0), values.only(fields)));
        SnapshotPublisher topic = topic(
                state -> state.failed()
                        ? state.health()
                        : new Outcome.Ready<>(state.settings().only(fields)),
                snapshot);
        resources.add(Resource.writable(
                Resource.link(root + "/" + path, path.replaceFirst("/.*", ""), "core.p", title)
                        .with("obs"),
                topic,
                new Resource.Writer(
                        form,
                        baseName,
                        (request, precondition) ->
                                sampler.change(request, precondition).thenApply(snapshot)),
                traits));
    }

    private void addTrace() {
        int text = ContentFormat.TEXT.number();
        resources.add(Resource.computed(
                Resource.link(root + "/trace", "trace", "core.rp", "Bus trace", List.of(text)),
                query -> Snapshot.raw(text, sampler.trace().text(), Optional.of(Duration.ZERO)),
                Trait.PRIVILEGED));
    }

    private <T> SnapshotPublisher topic(Function<SensorState, Outcome<T>> part, Function<T, Snapshot> snapshot) {
        SnapshotPublisher topic = new SnapshotPublisher();
        publishers.add(state -> topic.publish(part.apply(state), snapshot));
        return topic;
    }
}
