package dev.luxd.server.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Encodes a {@link Document} in a {@link ContentFormat}. */
public final class BodyEncoder {
    private final JsonGenerator out;
    private final boolean binary;

    private BodyEncoder(JsonGenerator out, boolean binary) {
        this.out = out;
        this.binary = binary;
    }

    public static byte[] encode(Document document, ContentFormat format) {
        if (format == ContentFormat.TEXT) {
            return document.primaryValue().map(Value::toString).orElse("").getBytes(UTF_8);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);
        try (JsonGenerator out = format.jacksonFactory().createGenerator(bytes)) {
            BodyEncoder encoder = new BodyEncoder(out, format.isBinary());
            if (format.isSenml()) {
                encoder.writePack(document);
            } else {
                encoder.writeObject(document);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Writes a single value, with numbers as in a document. */
    public static void writeValue(JsonGenerator out, Value value, ContentFormat format) throws IOException {
        new BodyEncoder(out, format.isBinary()).writeValue(value);
    }

    private void writeObject(Document document) throws IOException {
        Values values = document.seconds()
                .map(time -> document.values().with(new Field("time", Unit.SECOND), time))
                .orElse(document.values());
        out.writeStartObject(null, values.entries().size());
        for (Map.Entry<Field, Value> entry : values.entries().entrySet()) {
            out.writeFieldName(entry.getKey().name());
            writeValue(entry.getValue());
        }
        out.writeEndObject();
    }

    /** Passes each length to the generator, because SenML forbids CBOR's indefinite-length encoding. */
    private void writePack(Document document) throws IOException {
        List<Map<SenmlLabel, Value>> records = new ArrayList<>();
        document.values().entries().forEach((field, value) -> {
            if (value instanceof Value.Series series) {
                for (int i = 0; i < series.points().size(); i++) {
                    records.add(record(
                            field.name() + "/" + i,
                            field.unit(),
                            series.points().get(i)));
                }
            } else {
                records.add(record(field.name(), field.unit(), value));
            }
        });
        if (!records.isEmpty()) {
            records.get(0).put(SenmlLabel.BN, new Value.Text(document.baseName()));
            document.seconds().ifPresent(time -> records.get(0).put(SenmlLabel.BT, time));
        }
        out.writeStartArray(null, records.size());
        for (Map<SenmlLabel, Value> record : records) {
            out.writeStartObject(null, record.size());
            for (Map.Entry<SenmlLabel, Value> entry : record.entrySet()) {
                writeLabel(entry.getKey());
                writeValue(entry.getValue());
            }
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static Map<SenmlLabel, Value> record(String name, Unit unit, Value value) {
        Map<SenmlLabel, Value> record = new EnumMap<>(SenmlLabel.class);
        record.put(SenmlLabel.N, new Value.Text(name));
        if (unit != Unit.NONE) {
            record.put(SenmlLabel.U, new Value.Text(unit.symbol()));
        }
        record.put(valueLabel(value), value);
        return record;
    }

    private static SenmlLabel valueLabel(Value value) {
        if (value instanceof Value.Flag) {
            return SenmlLabel.VB;
        }
        return value instanceof Value.Text ? SenmlLabel.VS : SenmlLabel.V;
    }

    private void writeLabel(SenmlLabel label) throws IOException {
        if (binary) {
            out.writeFieldId(label.key());
        } else {
            out.writeFieldName(label.text());
        }
    }

    private void writeValue(Value value) throws IOException {
        if (value instanceof Value.Quantity quantity) {
            writeNumber(quantity);
        } else if (value instanceof Value.Flag flag) {
            out.writeBoolean(flag.on());
        } else if (value instanceof Value.Series series) {
            out.writeStartArray(null, series.points().size());
            for (Value.Quantity point : series.points()) {
                writeNumber(point);
            }
            out.writeEndArray();
        } else {
            out.writeString(value.toString());
        }
    }

    private void writeNumber(Value.Quantity quantity) throws IOException {
        double amount = quantity.amount();
        if (!binary) {
            // Java would write a capital E, which SenML forbids (RFC 8428, section 5).
            out.writeNumber(quantity.toString());
        } else if (amount == (long) amount) {
            out.writeNumber((long) amount);
        } else {
            out.writeNumber(amount);
        }
    }
}
