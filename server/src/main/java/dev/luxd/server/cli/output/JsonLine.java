package dev.luxd.server.cli.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Value;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Formats JSON as one line of printable ASCII, with no exponents in numbers. */
public final class JsonLine {
    private static final int DELETE = 0x7F;
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .highestNonEscapedChar(DELETE)
            .characterEscapes(new NumericControlEscapes())
            .disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE)
            // The parser has already limited the depth, and a value at that limit may have been wrapped in an object.
            .streamWriteConstraints(StreamWriteConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .build())
            .build();

    private JsonLine() {}

    public static String of(JsonNode value) {
        StringWriter line = new StringWriter();
        try (JsonParser in = value.traverse();
                JsonGenerator out = JSON.createGenerator(line)) {
            while (in.nextToken() != null) {
                copyToken(in, out);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return line.toString();
    }

    /** Takes the number as text, because widening a 32-bit 0.1 to a double would add digits. */
    static String plainDecimal(String finiteNumber) {
        return new Value.Quantity(Double.parseDouble(finiteNumber)).toString();
    }

    private static void copyToken(JsonParser in, JsonGenerator out) throws IOException {
        JsonToken token = in.currentToken();
        if (token.isNumeric() && !Double.isFinite(in.getDoubleValue())) {
            // JSON has no number for infinity or NaN.
            out.writeString(in.getText());
        } else if (token == JsonToken.VALUE_NUMBER_FLOAT) {
            out.writeNumber(plainDecimal(in.getText()));
        } else if (token == JsonToken.NOT_AVAILABLE) {
            // The value of a body that is only white space.
            out.writeString("");
        } else {
            out.copyCurrentEvent(in);
        }
    }

    /** Escapes every control character by its code, including those that have a short form such as {@code \n}. */
    private static final class NumericControlEscapes extends CharacterEscapes {
        private static final long serialVersionUID = 1;

        private final int[] escapes = standardAsciiEscapesForJSON();

        NumericControlEscapes() {
            Arrays.fill(escapes, 0, ' ', ESCAPE_STANDARD);
            escapes[DELETE] = ESCAPE_STANDARD;
        }

        @Override
        public int[] getEscapeCodesForAscii() {
            return escapes;
        }

        @Override
        public @Nullable SerializableString getEscapeSequence(int character) {
            return null;
        }
    }
}
