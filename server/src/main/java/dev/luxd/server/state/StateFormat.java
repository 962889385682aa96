package dev.luxd.server.state;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.luxd.sensors.chip.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Version 1 of {@code state.json}:
 * {@code {"version": 1, "sensors": {"desk/vd6283": {"exposure": {"value": 0.2, "configured": 0.08}}}}}.
 */
final class StateFormat {
    private static final int VERSION = 1;
    private static final JsonFactory JSON = new JsonFactory();

    /** One sensor's settings, by name. */
    record Section(Map<String, Stored> settings) {}

    /**
     * One setting.
     *
     * @param value what a client set
     * @param configured what the configuration said at the time
     */
    record Stored(Optional<Value> value, Optional<Value> configured) {}

    /** The file is of a later version. */
    static final class Newer extends IOException {
        private static final long serialVersionUID = 1;

        Newer(long version) {
            super("has format version " + version + ", and this luxd knows only " + VERSION);
        }
    }

    @FunctionalInterface
    private interface Member<T> {
        T read() throws IOException;
    }

    private StateFormat() {}

    static byte[] write(Map<String, Section> sections) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = JSON.createGenerator(bytes).useDefaultPrettyPrinter()) {
            out.writeStartObject();
            out.writeNumberField("version", VERSION);
            out.writeObjectFieldStart("sensors");
            for (Map.Entry<String, Section> section : sections.entrySet()) {
                out.writeObjectFieldStart(section.getKey());
                for (Map.Entry<String, Stored> setting :
                        section.getValue().settings().entrySet()) {
                    out.writeObjectFieldStart(setting.getKey());
                    write(out, "value", setting.getValue().value());
                    write(out, "configured", setting.getValue().configured());
                    out.writeEndObject();
                }
                out.writeEndObject();
            }
            out.writeEndObject();
            out.writeEndObject();
            out.writeRaw('\n');
        }
        return bytes.toByteArray();
    }

    private static void write(JsonGenerator out, String name, Optional<Value> value) throws IOException {
        if (value.isPresent()) {
            out.writeFieldName(name);
            out.writeRawValue(value.get().toString());
        }
    }

    /** The version comes first, since it says how to read the rest. */
    static Map<String, Section> read(Reader text) throws IOException {
        try (JsonParser in = JSON.createParser(text)) {
            expect(in, in.nextToken() == JsonToken.START_OBJECT && "version".equals(in.nextFieldName()), "the version");
            long version = in.nextLongValue(0);
            if (version > VERSION) {
                throw new Newer(version);
            }
            expect(in, version == VERSION && "sensors".equals(in.nextFieldName()), "version 1 and its sensors");
            Map<String, Section> sections = object(in, () -> new Section(object(in, () -> stored(in))));
            expect(in, in.nextToken() == JsonToken.END_OBJECT && in.nextToken() == null, "the end");
            return sections;
        } catch (JsonProcessingException e) {
            throw new IOException("it is not valid JSON", e);
        }
    }

    private static Stored stored(JsonParser in) throws IOException {
        Map<String, Value> members = object(in, () -> {
            JsonToken token = in.nextToken();
            expect(
                    in,
                    token.isBoolean() || (token.isNumeric() && Double.isFinite(in.getDoubleValue())),
                    "a number or a boolean");
            return token.isBoolean() ? new Value.Flag(in.getBooleanValue()) : new Value.Quantity(in.getDoubleValue());
        });
        expect(in, Set.of("value", "configured").containsAll(members.keySet()), "only value and configured");
        return new Stored(Optional.ofNullable(members.get("value")), Optional.ofNullable(members.get("configured")));
    }

    private static <T> Map<String, T> object(JsonParser in, Member<T> member) throws IOException {
        expect(in, in.nextToken() == JsonToken.START_OBJECT, "an object");
        Map<String, T> members = new TreeMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            expect(in, members.put(name, member.read()) == null, "each name once");
        }
        return members;
    }

    private static void expect(JsonParser in, boolean holds, String what) throws IOException {
        if (!holds) {
            throw new IOException(
                    "expected " + what + " in line " + in.currentLocation().getLineNr());
        }
    }
}
