package dev.luxd.server.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads JSON and CBOR objects whose members are plain values. Deeper nesting is refused where it begins. */
final class FlatObjectReader {
    private FlatObjectReader() {}

    @FunctionalInterface
    private interface ValueReader<T> {
        T read(JsonParser in) throws IOException;
    }

    /** Reads an object, or a single value, which gets the empty name. A null becomes an empty value. */
    static Map<String, Optional<Value>> object(byte[] body, ContentFormat format) {
        return parseWholeBody(
                body, format, in -> in.isExpectedStartObjectToken() ? members(in) : Map.of("", scalar(in)));
    }

    /** An array of objects. */
    static List<Map<String, Optional<Value>>> array(byte[] body, ContentFormat format) {
        return parseWholeBody(body, format, in -> {
            List<Map<String, Optional<Value>>> objects = new ArrayList<>();
            boolean isArray = in.isExpectedStartArrayToken();
            while (isArray && in.nextToken() == JsonToken.START_OBJECT) {
                objects.add(members(in));
            }
            if (in.currentToken() != JsonToken.END_ARRAY) {
                throw Refusal.bad("SenML is an array of records, such as [{\"n\":\"exposure\",\"v\":0.1}]");
            }
            return objects;
        });
    }

    private static <T> T parseWholeBody(byte[] body, ContentFormat format, ValueReader<T> reader) {
        String syntax = format.isBinary() ? "CBOR" : "JSON";
        try (JsonParser in = format.jacksonFactory().createParser(body)) {
            if (in.nextToken() == null) {
                throw Refusal.bad("the body is empty; expected " + syntax);
            }
            T result = reader.read(in);
            if (in.nextToken() != null) {
                throw Refusal.bad("there is more after the end of the " + syntax + " value");
            }
            return result;
        } catch (IOException | NumberFormatException | ArithmeticException e) {
            throw Refusal.bad("the body is not valid " + syntax + "; check it and its Content-Format");
        }
    }

    private static Map<String, Optional<Value>> members(JsonParser in) throws IOException {
        Map<String, Optional<Value>> members = new LinkedHashMap<>();
        while (in.nextToken() == JsonToken.FIELD_NAME) {
            String name = in.currentName();
            in.nextToken();
            if (members.put(name, scalar(in)) != null) {
                throw Refusal.bad(Messages.quote(name) + " is given twice");
            }
        }
        return members;
    }

    private static Optional<Value> scalar(JsonParser in) throws IOException {
        return switch (in.currentToken()) {
            case VALUE_NULL -> Optional.empty();
            case VALUE_TRUE, VALUE_FALSE -> Optional.of(new Value.Flag(in.getBooleanValue()));
            case VALUE_STRING -> Optional.of(new Value.Text(in.getText()));
            // Parse the decimal text, because widening a 32-bit 0.1 to a double would add digits.
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT ->
                Optional.of(QuantityParser.finite(Double.parseDouble(in.getText())));
            default -> throw Refusal.bad("a value must be a number, a string or a boolean, with no nesting");
        };
    }
}
