package dev.luxd.server.web;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Version;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.format.Document;
import dev.luxd.server.resource.ChannelField;
import dev.luxd.server.resource.FaultFields;
import dev.luxd.server.resource.MetricNames;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.ServerCounters;
import dev.luxd.server.resource.Snapshot;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** One scrape by Prometheus, named after the resources and their fields. What was not measured has no sample. */
final class PrometheusMetrics {
    static final String TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();

    private PrometheusMetrics() {}

    static byte[] scrape(List<SensorView> sensors, ServerCounters counters, int streams) throws IOException {
        PrometheusMetrics metrics = new PrometheusMetrics();
        sensors.forEach(metrics::sensor);
        metrics.gauge("build_info", "The version of luxd.", Labels.of("version", Version.NUMBER), 1);
        metrics.gauge(
                "uptime_seconds",
                "Time since the start.",
                Labels.EMPTY,
                counters.uptime().toMillis() / 1000.0);
        metrics.gauge(
                "observers",
                "CoAP observations in progress.",
                Labels.EMPTY,
                counters.observers().get());
        metrics.gauge("web_streams", "Open web pages.", Labels.EMPTY, streams);

        for (ServerCounters.Event event : ServerCounters.Event.values()) {
            metrics.counter(
                    event.name().toLowerCase(Locale.ROOT), help(event), Labels.EMPTY, (double) counters.total(event));
        }
        counters.partStatus().entries().forEach(metrics::partStatus);

        MetricSnapshots.Builder all = MetricSnapshots.builder();
        metrics.gauges.values().forEach(gauge -> all.metricSnapshot(gauge.build()));
        metrics.counters.values().forEach(counter -> all.metricSnapshot(counter.build()));
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(text, all.build());
        return text.toByteArray();
    }

    private void sensor(SensorView sensor) {
        SensorConfig config = sensor.config();
        Labels labels =
                Labels.of("sensor", config.id(), "chip", config.type().name(), "simulated", "" + config.simulated());
        sensor.status()
                .ifPresent(status -> gauge(
                        "sensor_up",
                        "1 if the sensor works, 0 if it has failed.",
                        labels,
                        status.equals(SensorView.OK) ? 1 : 0));
        sensor.root().read(List.of()).known().flatMap(Snapshot::document).ifPresent(health -> {
            for (FaultFields each : FaultFields.values()) {
                counter(
                        "sensor_" + each.field().name(),
                        each.help(),
                        labels,
                        health.values().amount(each.field()));
            }
        });
        List<ChannelField> channelFields = ChannelField.allOf(config.type());
        sensor.readings()
                .forEach((kind, resource) -> resource.read(List.of())
                        .known()
                        .flatMap(Snapshot::document)
                        .ifPresent(document -> reading(kind.id(), document, channelFields, labels)));
    }

    private void reading(String kind, Document document, List<ChannelField> channelFields, Labels labels) {
        document.values().entries().forEach((field, value) -> {
            Optional<ChannelField> ofChannel = channelFields.stream()
                    .filter(each -> each.field().equals(field))
                    .findAny();
            if (ofChannel.isPresent()) {
                // The channels share one metric, and are told apart by a label.
                Field shared = new Field(ofChannel.get().quantity().name().toLowerCase(Locale.ROOT), field.unit());
                field(
                        kind,
                        shared,
                        value,
                        labels.add("channel", ofChannel.get().channel().orElse("all")));
            } else if (!labels.contains(field.name())) {
                field(kind, field, value, labels);
            }
        });
        document.seconds().ifPresent(time -> field(kind, new Field("time", Unit.SECOND), time, labels));
    }

    private void field(String kind, Field field, Value value, Labels labels) {
        String stem = field.name();
        String name = (stem.equals(kind) ? "" : kind + "_") + MetricNames.of(field);
        String help = "The field '" + stem + "' of /sensors/ID/" + kind + ".";
        gaugeOfValue(name, help, labels, value, stem);
    }

    private void partStatus(Field field, Value value) {
        String name = MetricNames.of(field);
        String help = "The field '" + field.name() + "' of /status.";
        if (value instanceof Value.Quantity quantity && name.endsWith("_total")) {
            counter(name.substring(0, name.lastIndexOf('_')), help, Labels.EMPTY, quantity.amount());
        } else {
            gaugeOfValue(name, help, Labels.EMPTY, value, name.substring(name.lastIndexOf('_') + 1));
        }
    }

    /** A flag becomes 1 or 0. A text becomes 1, and is the value of the label {@code textLabel}. */
    private void gaugeOfValue(String name, String help, Labels labels, Value value, String textLabel) {
        if (value instanceof Value.Quantity quantity) {
            gauge(name, help, labels, quantity.amount());
        } else if (value instanceof Value.Flag flag) {
            gauge(name, help, labels, flag.on() ? 1 : 0);
        } else if (value instanceof Value.Text text) {
            gauge(name, help, labels.add(textLabel, text.text()), 1);
        }
    }

    private void gauge(String name, String help, Labels labels, double value) {
        gauges.computeIfAbsent(
                        name,
                        absent -> GaugeSnapshot.builder().name("luxd_" + name).help(help))
                .dataPoint(GaugeDataPointSnapshot.builder()
                        .labels(labels)
                        .value(value)
                        .build());
    }

    private void counter(String name, String help, Labels labels, double value) {
        counters.computeIfAbsent(
                        name,
                        absent -> CounterSnapshot.builder().name("luxd_" + name).help(help))
                .dataPoint(CounterDataPointSnapshot.builder()
                        .labels(labels)
                        .value(value)
                        .build());
    }

    private static String help(ServerCounters.Event event) {
        return switch (event) {
            case REQUESTS -> "CoAP requests, over UDP, DTLS and TCP.";
            case REFUSALS -> "CoAP requests that were answered with an error.";
            case NOTIFICATIONS -> "Notifications sent to observers.";
            case HANDSHAKES -> "DTLS handshakes that succeeded.";
            case FAILED_HANDSHAKES -> "DTLS handshakes that failed.";
        };
    }
}
