package dev.luxd.server.push;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.history.Measurement;
import dev.luxd.server.history.ReadingQueue;
import dev.luxd.server.resource.MetricNames;
import dev.luxd.server.resource.ReadingKind;
import dev.luxd.server.text.Messages;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * Writes readings as InfluxDB line protocol. A measurement and a field, joined by an underscore as VictoriaMetrics does it, give the
 * name in {@code /metrics}.
 */
final class LineProtocol {
    private static final Pattern SEPARATOR = Pattern.compile("[,= ]");

    private LineProtocol() {}

    /** A reading in which nothing was measured has no line. */
    static String encode(String host, List<ReadingQueue.Entry> readings) {
        StringBuilder lines = new StringBuilder();
        for (ReadingQueue.Entry reading : readings) {
            SensorConfig sensor = reading.sensor();
            ReadingKind kind = reading.kind() == Measurement.FRAME ? ReadingKind.LIGHT : ReadingKind.FLICKER;
            String tags = ",chip=" + escape(sensor.type().name()) + ",host=" + escape(host) + ",sensor="
                    + escape(sensor.id()) + ",simulated=" + sensor.simulated() + " ";
            String end = " " + reading.time() + "\n";
            StringJoiner fields = new StringJoiner(",", "luxd_" + kind.id() + tags, end).setEmptyValue("");
            for (Map.Entry<Field, Value> field :
                    sensor.withDerivedFields(reading.values()).entries().entrySet()) {
                String pair = MetricNames.of(field.getKey()) + "=" + field.getValue();
                if (field.getKey().equals(Field.PROXIMITY)) {
                    // Its metric is luxd_proximity, with no resource in the name.
                    lines.append("luxd").append(tags).append(pair).append(end);
                } else {
                    fields.add(pair);
                }
            }
            lines.append(fields);
        }
        return lines.toString();
    }

    /** The protocol has no way to write a line break, and the engines disagree about backslashes, so those are replaced. */
    private static String escape(String tag) {
        return SEPARATOR.matcher(Messages.printable(tag).replace('\\', '?')).replaceAll("\\\\$0");
    }
}
