package dev.luxd.server.format;

import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.Refusal;
import dev.luxd.server.text.Messages;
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

/** Decodes the body of a PUT, iPATCH or FETCH. An invalid body causes a {@link Refusal}. */
public final class BodyDecoder {
    /** What separates {@code name=value} pairs: line ends, semicolons, ampersands, commas or spaces. */
    private static final Pattern PAIR_SEPARATOR =
            Pattern.compile("(?<![\\s;&,])[\\s;&,]++(?=[A-Za-z][\\w-]*+\\s*+[=:])");

    private static final Pattern PAIR = Pattern.compile("([A-Za-z][\\w-]*+)\\s*+[=:](.*)", Pattern.DOTALL);

    private BodyDecoder() {}

    /** The values of a PUT. */
    public static List<BodyEntry> values(byte[] body, ContentFormat format) {
        return format.isSenml()
                ? SenmlPackReader.read(body, format, SenmlPackReader.Kind.PUT)
                : decodeWithoutSenml(body, format);
    }

    /** The values of an iPATCH (RFC 8790, section 3.2). */
    public static List<BodyEntry> patch(byte[] body, ContentFormat format) {
        return format.isSenml()
                ? SenmlPackReader.read(body, format, SenmlPackReader.Kind.PATCH)
                : decodeWithoutSenml(body, format);
    }

    /** The names that a FETCH asks for (RFC 8790, section 3.1). */
    public static List<BodyEntry> fetch(byte[] body, ContentFormat senml) {
        return SenmlPackReader.read(body, senml, SenmlPackReader.Kind.FETCH);
    }

    private static List<BodyEntry> decodeWithoutSenml(byte[] body, ContentFormat format) {
        if (format == ContentFormat.TEXT) {
            return decodeText(body);
        }
        return FlatObjectReader.object(body, format).entrySet().stream()
                .map(member -> new BodyEntry(member.getKey(), member.getValue(), "", 0))
                .toList();
    }

    /** The text of a body in any of the usual encodings, without white space around it. */
    public static String text(byte[] body) {
        StringWriter decoded = new StringWriter();
        try (BufferedReader reader = TextFiles.open(new ByteArrayInputStream(body))) {
            reader.transferTo(decoded);
        } catch (IOException e) {
            throw Refusal.bad("the body is not text");
        }
        return decoded.toString().strip();
    }

    private static List<BodyEntry> decodeText(byte[] body) {
        String text = text(body);
        if (text.startsWith("{") || text.startsWith("[")) {
            throw Refusal.bad("this body is not plain text; set Content-Format 50 for JSON or 110 for SenML");
        }
        List<BodyEntry> entries = new ArrayList<>();
        for (String item : PAIR_SEPARATOR.split(text, -1)) {
            Matcher pair = PAIR.matcher(item);
            entries.add(
                    pair.matches()
                            ? BodyEntry.of(pair.group(1).toLowerCase(Locale.ROOT), new Value.Text(pair.group(2)))
                            : BodyEntry.of("", new Value.Text(item)));
        }
        Set<String> names = new HashSet<>();
        for (BodyEntry entry : entries) {
            if (!names.add(entry.name())) {
                throw Refusal.bad(Messages.quote(entry.name()) + " is given twice");
            }
        }
        return entries;
    }
}
