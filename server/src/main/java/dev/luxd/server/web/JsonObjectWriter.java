package dev.luxd.server.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.server.format.ContentFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Writes JSON objects, each on one line. */
final class JsonObjectWriter {
    /** Writes an object's members. */
    interface Members {
        void write(JsonGenerator out) throws IOException;
    }

    private JsonObjectWriter() {}

    static byte[] object(Members members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = ContentFormat.JSON.jacksonFactory().createGenerator(bytes)) {
            out.writeStartObject();
            members.write(out);
            out.writeEndObject();
        }
        return bytes.toByteArray();
    }
}
