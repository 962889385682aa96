package dev.luxd.server.resource;

import dev.luxd.linkformat.Link;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import dev.luxd.server.history.DailyTotals;
import dev.luxd.server.history.HistoryService;
import dev.luxd.server.history.Series;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.sampling.Sampler;
import dev.luxd.server.sampling.SensorState;
import dev.luxd.server.settings.LuxCalibration;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsSchema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds the resources under {@code /sensors/ID} from the sensor's description, and keeps them up to date. */
final class SensorResources {
    private static final Field STATUS = new Field("status", Unit.NONE);
    private static final Field SIMULATED = new Field("simulated", Unit.NONE);

    private final Sampler sampler;
    private final SensorConfig config;
    private final String rootPath;
    private final String baseName;
    private final List<Resource> resources = new ArrayList<>();
    private final Map<ReadingKind, Resource> readings = new EnumMap<>(ReadingKind.class);

    private SensorResources(String serverName, Sampler sampler) {
        this.sampler = sampler;
        this.config = sampler.config();
        this.rootPath = "/sensors/" + config.id();
        this.baseName = serverName + "/" + config.id() + "/";
    }

    static SensorView of(String serverName, Sampler sampler, Optional<HistoryService> history) {
        SensorResources sensor = new SensorResources(serverName, sampler);
        Resource root = sensor.addHealth();
        sensor.addFrameReadings();
        if (sampler.config().flickerEvery().isPresent()) {
            sensor.addFlicker();
        }
        history.ifPresent(sensor::addHistory);
        sensor.addSettings();
        sensor.addTrace();
        return new SensorView(
                sampler.config(), root, Collections.unmodifiableMap(sensor.readings), List.copyOf(sensor.resources));
    }

    private Resource addHealth() {
        String chip = config.type().name();
        Values titled = config.title()
                .map(text -> Values.NONE.with(new Field("title", Unit.NONE), text))
                .orElse(Values.NONE);
        Values fixed = Values.NONE
                .with(STATUS, SensorView.OK)
                .with(new Field("chip", Unit.NONE), chip)
                .with(SIMULATED, config.simulated())
                .with(titled);
        SnapshotPublisher publisher = publish(
                state -> health(state, fixed).map(values -> values.with(FaultFields.of(state.faults()))),
                values -> Snapshot.of(new Document(baseName, Optional.empty(), STATUS, values)));
        String title =
                config.title().orElse(chip.toUpperCase(Locale.ROOT)) + (config.simulated() ? " (simulated)" : "");
        return add(Resource.published(
                Resource.link(rootPath, "sensor", "core.rp", title).with("obs"), publisher, STATUS));
    }

    private static Outcome<Values> health(SensorState state, Values fixed) {
        if (state.health() instanceof Outcome.Failed<Values> failure) {
            return new Outcome.Ready<>(
                    fixed.with(STATUS, "failed").with(new Field("error", Unit.NONE), failure.reason()));
        }
        return state.health().map(fixed::with);
    }

    private void addFrameReadings() {
        Description description = config.type().description();
        List<Field> light = Stream.of(config.readings(), description.gains(), List.of(Field.EXPOSURE))
                .flatMap(List::stream)
                .filter(field -> !field.equals(Field.PROXIMITY))
                .toList();
        addReading(
                ReadingKind.LIGHT, SensorState::frame, light.get(0), frame -> frame.only(light), Resource.Trait.FETCH);
        if (description.features().contains(Description.Feature.PROXIMITY)) {
            addReading(
                    ReadingKind.PROXIMITY,
                    SensorState::frame,
                    Field.PROXIMITY,
                    frame -> frame.only(List.of(Field.PROXIMITY)));
        }
    }

    private void addFlicker() {
        FlickerSource source = FlickerSource.of(config.source());
        Field primary = FlickerFields.FREQUENCY;
        Function<Flicker, Values> fields =
                flicker -> FlickerFields.figures(flicker).with(source.asField());
        Resource figures = Resource.published(
                        readingLink(ReadingKind.FLICKER),
                        publishMeasured(SensorState::flicker, primary, fields),
                        primary,
                        Resource.Trait.FETCH)
                .measuredOnRequest(
                        () -> sampler.measureFlicker().thenApply(result -> snapshot(result, primary, fields)));
        readings.put(ReadingKind.FLICKER, add(figures));
        addFlickerPlot(
                "spectrum", "Spectrum", FlickerFields.AMPLITUDE, flicker -> FlickerFields.spectrum(flicker, source));
        addFlickerPlot("waveform", "Waveform", FlickerFields.LEVEL, FlickerFields::waveform);
    }

    private void addFlickerPlot(String name, String title, Field primary, Function<Flicker, Values> fields) {
        Link link = Resource.link(rootPath + "/flicker/" + name, name, "core.s", title);
        add(Resource.published(link, publishMeasured(SensorState::flicker, primary, fields), primary));
    }

    private <T> void addReading(
            ReadingKind kind,
            Function<SensorState, Outcome<SensorState.Measured<T>>> part,
            Field primary,
            Function<T, Values> fields,
            Resource.Trait... traits) {
        readings.put(
                kind,
                add(Resource.published(readingLink(kind), publishMeasured(part, primary, fields), primary, traits)));
    }

    private Link readingLink(ReadingKind kind) {
        return Resource.link(rootPath + "/" + kind.id(), kind.id(), "core.s", kind.title())
                .with("obs");
    }

    private void addHistory(HistoryService history) {
        if (history.fields(config).contains(Field.ILLUMINANCE)) {
            SnapshotPublisher today = new SnapshotPublisher();
            history.addTodayListener(
                    config,
                    totals -> today.publish(
                            totals, measured -> snapshot(measured, DailyTotals.LUX_HOURS, values -> values)));
            readings.put(
                    ReadingKind.TODAY,
                    add(Resource.published(
                            readingLink(ReadingKind.TODAY), today, DailyTotals.LUX_HOURS, Resource.Trait.FETCH)));
        }
        Link link = Resource.link(
                rootPath + "/history",
                "history",
                "core.rp",
                "History",
                SeriesEncoder.FORMATS.stream().map(ContentFormat::number).toList());
        add(Resource.asynchronous(
                link,
                history.queryExecutor(),
                query -> {
                    Series series = history.series(config, query);
                    return Snapshot.encodedBy(
                            format -> SeriesEncoder.encode(
                                    series, ContentFormat.of(format).orElseThrow()),
                            Optional.of(Duration.ZERO));
                },
                Resource.Trait.CSV));
    }

    private void addSettings() {
        SettingsSchema all = config.settings().schema();
        addSetting("exposure", "Exposure", all.only(List.of(Field.EXPOSURE)));
        addSetting("interval", "Interval", all.only(List.of(SensorSettings.INTERVAL)));
        addSetting("gain", "Gain", all.only(all.gains()));
        for (ChannelField each : ChannelField.allOf(config.type())) {
            if (each.quantity() == ChannelField.Quantity.GAIN && each.channel().isPresent()) {
                String channel = each.channel().get();
                addSetting("gain/" + channel, "Gain, " + channel, all.only(List.of(each.field())));
            }
        }
        addSetting("auto", "Automatic ranging", all.only(List.of(SensorSettings.AUTO)));
        addSetting("calibration", "Calibration", all.only(List.of(LuxCalibration.FACTOR)));
        addSetting("settings", "All settings", all, Resource.Trait.FETCH, Resource.Trait.PATCH);
    }

    /** Adds nothing if the sensor has none of these settings. */
    private void addSetting(String path, String title, SettingsSchema schema, Resource.Trait... traits) {
        List<Field> fields = schema.fields();
        if (fields.isEmpty()) {
            return;
        }
        Function<Values, Snapshot> snapshot =
                values -> Snapshot.of(new Document(baseName, Optional.empty(), fields.get(0), values.only(fields)));
        SnapshotPublisher publisher = publish(
                state -> state.failed()
                        ? state.health()
                        : new Outcome.Ready<>(state.settings().only(fields)),
                snapshot);
        Link link = Resource.link(rootPath + "/" + path, path.replaceFirst("/.*", ""), "core.p", title)
                .with("obs");
        Resource.Writer writer = new Resource.Writer(
                schema,
                baseName,
                (request, precondition) -> sampler.change(request, precondition).thenApply(snapshot));
        add(Resource.writable(link, publisher, writer, traits));
    }

    private void addTrace() {
        int text = ContentFormat.TEXT.number();
        add(Resource.computed(
                Resource.link(rootPath + "/trace", "trace", "core.rp", "Bus trace", List.of(text)),
                query -> Snapshot.raw(sampler.trace().text(), Optional.of(Duration.ZERO)),
                Resource.Trait.PRIVILEGED));
    }

    private Resource add(Resource resource) {
        resources.add(resource);
        return resource;
    }

    private <T> SnapshotPublisher publishMeasured(
            Function<SensorState, Outcome<SensorState.Measured<T>>> part, Field primary, Function<T, Values> fields) {
        return publish(part, measured -> snapshot(measured, primary, fields));
    }

    private <T> Snapshot snapshot(SensorState.Measured<T> measured, Field primary, Function<T, Values> fields) {
        Values values = fields.apply(measured.result());
        Values labelled = config.simulated() ? values.with(SIMULATED, true) : values;
        return Snapshot.of(new Document(baseName, Optional.of(measured.time()), primary, labelled), measured.period());
    }

    /** A publisher that follows one part of the sensor's state. */
    private <T> SnapshotPublisher publish(Function<SensorState, Outcome<T>> part, Function<T, Snapshot> snapshot) {
        SnapshotPublisher publisher = new SnapshotPublisher();
        sampler.addListener(state -> publisher.publish(part.apply(state), snapshot));
        return publisher;
    }
}
