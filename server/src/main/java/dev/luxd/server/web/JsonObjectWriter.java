package dev.luxd.server.web;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Writes JSON objects, each on one line. */
final class JsonObjectWriter {
    private static final JsonFactory SYNTAX = new JsonFactory();

    /** Writes an object's members. */
    interface Members {
        void write(JsonGenerator out) throws IOException;
    }

    private JsonObjectWriter() {}

    static byte[] object(Members members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = SYNTAX.createGenerator(bytes)) {
            out.writeStartObject();
            members.write(out);
            out.writeEndObject();
        }
        return bytes.toByteArray();
    }
}
