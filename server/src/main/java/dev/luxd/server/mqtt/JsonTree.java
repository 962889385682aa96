package dev.luxd.server.mqtt;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.luxd.server.format.ContentFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Nested maps as JSON. Jackson's {@code ObjectMapper} would do it too, but loads some hundred classes. */
final class JsonTree {
    private JsonTree() {}

    /** The values may be maps, lists, strings, numbers and booleans. Members are sorted, so equal maps give equal bytes. */
    static byte[] write(Map<String, ?> object) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = ContentFormat.JSON.jacksonFactory().createGenerator(bytes)) {
            write(out, object);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Reads an object. Its objects become maps, and every other value its text. */
    static Map<String, Object> read(Reader text) throws IOException {
        try (JsonParser in = ContentFormat.JSON.jacksonFactory().createParser(text)) {
            if (in.nextToken() != JsonToken.START_OBJECT) {
                throw new IOException("it is not a JSON object");
            }
            return readMembers(in);
        }
    }

    private static Map<String, Object> readMembers(JsonParser in) throws IOException {
        Map<String, Object> members = new LinkedHashMap<>();
        while (in.nextToken() == JsonToken.FIELD_NAME) {
            String name = in.currentName();
            members.put(name, in.nextToken() == JsonToken.START_OBJECT ? readMembers(in) : in.getText());
            in.skipChildren();
        }
        return members;
    }

    private static void write(JsonGenerator out, Object value) throws IOException {
        if (value instanceof Map<?, ?> members) {
            out.writeStartObject();
            for (Map.Entry<?, ?> member : new TreeMap<Object, Object>(members).entrySet()) {
                out.writeFieldName(member.getKey().toString());
                write(out, member.getValue());
            }
            out.writeEndObject();
        } else if (value instanceof List<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(out, item);
            }
            out.writeEndArray();
        } else {
            out.writeObject(value);
        }
    }
}
