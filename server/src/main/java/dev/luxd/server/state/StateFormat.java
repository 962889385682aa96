package dev.luxd.server.state;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.luxd.sensors.chip.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Version 1 of {@code state.json}:
 * {@code {"version": 1, "sensors": {"desk/vd6283": {"exposure": {"value": 0.2, "configured": 0.08}}}}}.
 *
 * <p>It uses Jackson's streaming API, because the daemon loads no {@code ObjectMapper}, which would slow its start.
 */
final class StateFormat {
    private static final int VERSION = 1;
    /** In characters: enough for thousands of sensors. */
    private static final int MAX_LENGTH = 4_000_000;

    private static final JsonFactory JSON = new JsonFactory();

    /** One sensor's settings, by name. */
    record Section(Map<String, Stored> settings) {}

    /**
     * One setting.
     *
     * @param value the value that a client set
     * @param configured the configured value when the file was written, by which a later edit is detected
     */
    record Stored(Optional<Value> value, Optional<Value> configured) {}

    /** The file is of a later version. */
    static final class Newer extends IOException {
        private static final long serialVersionUID = 1;

        Newer(String version) {
            super("has format version " + version + ", and this luxd knows only " + VERSION);
        }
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
                    writeIfPresent(out, "value", setting.getValue().value());
                    writeIfPresent(out, "configured", setting.getValue().configured());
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

    private static void writeIfPresent(JsonGenerator out, String name, Optional<Value> value) throws IOException {
        if (value.isPresent()) {
            out.writeFieldName(name);
            out.writeRawValue(value.get().toString());
        }
    }

    /**
     * Reads the file, whose keys may be in any order.
     *
     * @throws Newer if it states a later version, whatever else it holds
     * @throws IOException if it is damaged; the message names the line
     */
    static Map<String, Section> read(Reader file) throws IOException {
        String text = readUpToLimit(file);
        try {
            checkVersion(text);
            if (text.length() > MAX_LENGTH) {
                throw new IOException("it is longer than " + MAX_LENGTH + " characters");
            }
            return readVersionOne(text);
        } catch (JsonProcessingException e) {
            JsonLocation location = e.getLocation();
            String line = location == null ? "" : " in line " + location.getLineNr();
            throw new IOException("it is not valid JSON" + line, e);
        }
    }

    /** Stops soon after the limit, so that a huge file cannot exhaust the heap. */
    private static String readUpToLimit(Reader file) throws IOException {
        StringBuilder text = new StringBuilder();
        char[] chunk = new char[4096];
        for (int count = file.read(chunk); count >= 0 && text.length() <= MAX_LENGTH; count = file.read(chunk)) {
            text.append(chunk, 0, count);
        }
        return text.toString();
    }

    /** A pass of its own that skips all other members, because a later version may give them any structure. */
    private static void checkVersion(String text) throws IOException {
        try (JsonParser in = JSON.createParser(text)) {
            startObject(in);
            while (in.nextFieldName() != null && !in.currentName().equals("version")) {
                in.nextToken();
                in.skipChildren();
            }
            expect(in, in.hasToken(JsonToken.FIELD_NAME), "the version");
            double version = in.nextToken().isNumeric() ? in.getDoubleValue() : 0;
            if (version > VERSION) {
                throw new Newer(in.getText());
            }
            expect(in, version == VERSION, "version " + VERSION);
        }
    }

    private static Map<String, Section> readVersionOne(String text) throws IOException {
        try (JsonParser in = JSON.createParser(text)) {
            Map<String, Map<String, Section>> members = readObject(in, name -> {
                if (name.equals("version")) {
                    in.nextToken();
                    in.skipChildren();
                    return Map.of();
                }
                expect(in, name.equals("sensors"), "only version and sensors");
                return readObject(in, sensor -> new Section(readObject(in, setting -> readSetting(in))));
            });
            expect(in, members.containsKey("sensors"), "the sensors");
            expect(in, in.nextToken() == null, "the end");
            return members.getOrDefault("sensors", Map.of());
        }
    }

    private static Stored readSetting(JsonParser in) throws IOException {
        Map<String, Value> members = readObject(in, name -> {
            expect(in, name.equals("value") || name.equals("configured"), "only value and configured");
            return readValue(in);
        });
        return new Stored(Optional.ofNullable(members.get("value")), Optional.ofNullable(members.get("configured")));
    }

    private static Value readValue(JsonParser in) throws IOException {
        JsonToken token = in.nextToken();
        if (token.isBoolean()) {
            return new Value.Flag(in.getBooleanValue());
        }
        expect(in, token.isNumeric() && Double.isFinite(in.getDoubleValue()), "a number or a boolean");
        return new Value.Quantity(in.getDoubleValue());
    }

    private static <T> Map<String, T> readObject(JsonParser in, MemberReader<T> reader) throws IOException {
        startObject(in);
        Map<String, T> members = new TreeMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            expect(in, !members.containsKey(name), "each name once");
            members.put(name, reader.read(name));
        }
        return members;
    }

    private static void startObject(JsonParser in) throws IOException {
        expect(in, in.nextToken() == JsonToken.START_OBJECT, "an object");
    }

    private static void expect(JsonParser in, boolean condition, String expected) throws IOException {
        if (!condition) {
            throw new IOException(
                    "expected " + expected + " in line " + in.currentLocation().getLineNr());
        }
    }

    /** Reads the value of an object's member, with the parser standing on its name. */
    @FunctionalInterface
    private interface MemberReader<T> {
        T read(String name) throws IOException;
    }
}
