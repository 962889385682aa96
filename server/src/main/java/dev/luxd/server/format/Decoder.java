package dev.luxd.server.format;

import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.Refusal;
import dev.luxd.server.Words;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the body of a write or a FETCH. Whatever is wrong with it is a {@link Refusal}. */
public final class Decoder {
    /** Before each {@code name=}: a line end, a semicolon, an ampersand, a comma or spaces. */
    private static final Pattern BETWEEN_PAIRS =
            Pattern.compile("(?<![\\s;&,])[\\s;&,]++(?=[A-Za-z][\\w-]*+\\s*+[=:])");

    private static final Pattern PAIR = Pattern.compile("([A-Za-z][\\w-]*+)\\s*+[=:](.*)", Pattern.DOTALL);

    private Decoder() {}

    /** The values of a PUT. */
    public static List<Entry> values(byte[] body, Format format) {
        return format.isSenml() ? Pack.read(body, format, Pack.Kind.PUT) : plain(body, format);
    }

    /** The values of an iPATCH (RFC 8790, section 3.2). */
    public static List<Entry> patch(byte[] body, Format format) {
        return format.isSenml() ? Pack.read(body, format, Pack.Kind.PATCH) : plain(body, format);
    }

    /** The names that a FETCH asks for (RFC 8790, section 3.1). */
    public static List<Entry> fetch(byte[] body, Format senml) {
        return Pack.read(body, senml, Pack.Kind.FETCH);
    }

    private static List<Entry> plain(byte[] body, Format format) {
        if (format == Format.TEXT) {
            return text(body);
        }
        return FlatReader.object(body, format).entrySet().stream()
                .map(member -> new Entry(member.getKey(), member.getValue(), "", 0))
                .toList();
    }

    private static List<Entry> text(byte[] body) {
        StringWriter decoded = new StringWriter();
        try (BufferedReader reader = TextFiles.open(new ByteArrayInputStream(body))) {
            reader.transferTo(decoded);
        } catch (IOException e) {
            throw Refusal.bad("the body is not text");
        }
        String text = decoded.toString().strip();
        if (text.startsWith("{") || text.startsWith("[")) {
            throw Refusal.bad("this body is not plain text; set Content-Format 50 for JSON or 110 for SenML");
        }
        List<Entry> entries = new ArrayList<>();
        for (String item : BETWEEN_PAIRS.split(text, -1)) {
            Matcher pair = PAIR.matcher(item);
            entries.add(
                    pair.matches()
                            ? Entry.of(pair.group(1).toLowerCase(Locale.ROOT), new Value.Text(pair.group(2)))
                            : Entry.of("", new Value.Text(item)));
        }
        Set<String> names = new HashSet<>();
        for (Entry entry : entries) {
            if (!names.add(entry.name())) {
                throw Refusal.bad(Words.quote(entry.name()) + " is given twice");
            }
        }
        return entries;
    }
}
