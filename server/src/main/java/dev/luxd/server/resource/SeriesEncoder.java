package dev.luxd.server.resource;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.format.BodyEncoder;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.history.Series;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;

/** Writes a {@link Series} as JSON or CBOR, with an array for each column, or as CSV. */
final class SeriesEncoder {
    /** The default first. CoAP has no Content-Format for CSV, so that is its plain text. */
    static final List<ContentFormat> FORMATS = List.of(ContentFormat.JSON, ContentFormat.CBOR, ContentFormat.TEXT);

    private SeriesEncoder() {}

    static byte[] encode(Series series, ContentFormat format) {
        if (format == ContentFormat.TEXT) {
            return csv(series).getBytes(StandardCharsets.UTF_8);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = format.jacksonFactory().createGenerator(bytes)) {
            out.writeStartObject();
            out.writeNumberField("step", series.step().toSeconds());
            out.writeStringField("timezone", series.zone().getId());
            if (series.simulated()) {
                out.writeBooleanField("simulated", true);
            }
            out.writeObjectFieldStart("units");
            for (Series.Column column : series.columns()) {
                out.writeStringField(
                        column.field().name(), column.field().unit().symbol());
            }
            out.writeEndObject();
            out.writeFieldName("time");
            out.writeArray(
                    series.times().stream().mapToLong(Instant::getEpochSecond).toArray(),
                    0,
                    series.times().size());
            for (Series.Column column : series.columns()) {
                out.writeArrayFieldStart(column.field().name());
                for (Optional<Value> value : column.values()) {
                    write(out, value, format);
                }
                out.writeEndArray();
            }
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void write(JsonGenerator out, Optional<Value> value, ContentFormat format) throws IOException {
        if (value.isPresent()) {
            BodyEncoder.writeValue(out, value.get(), format);
        } else {
            out.writeNull();
        }
    }

    /** Times are local, with their offset. No cell needs quoting: all are our own names, numbers or flags. */
    private static String csv(Series series) {
        StringBuilder text = new StringBuilder("time");
        series.columns()
                .forEach(column -> text.append(',').append(column.field().name()));
        text.append(series.simulated() ? ",simulated\r\n" : "\r\n");
        for (int row = 0; row < series.times().size(); row++) {
            text.append(DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                    series.times().get(row).atZone(series.zone())));
            for (Series.Column column : series.columns()) {
                text.append(',')
                        .append(column.values().get(row).map(Value::toString).orElse(""));
            }
            text.append(series.simulated() ? ",true\r\n" : "\r\n");
        }
        return text.toString();
    }
}
