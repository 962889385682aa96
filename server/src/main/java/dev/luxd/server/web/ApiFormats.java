package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.Refusal;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Tells which format an API request has, and which it asks for. */
final class ApiFormats {
    static final String CSV = "text/csv";

    private static final String FORMAT = "format=";
    /** Some {@code name=value} pairs in which every {@code %} begins an escape. */
    private static final Pattern FORM = Pattern.compile("(?!.*%(?!\\p{XDigit}{2}))[\\w-]+=\\p{Graph}*");

    private ApiFormats() {}

    /** By {@code format} in the query, or else by Accept. */
    static boolean wantsCsv(HttpCall call) {
        String format = call.query().stream()
                .filter(item -> item.startsWith(FORMAT))
                .map(item -> item.substring(FORMAT.length()).toLowerCase(Locale.ROOT))
                .findFirst()
                .orElse("");
        return switch (format) {
            case "csv" -> true;
            case "json" -> false;
            case "" -> call.header("Accept").orElse("").startsWith(CSV);
            default -> throw Refusal.bad("format takes json or csv, not " + Messages.quote(format));
        };
    }

    /** The part of the query that is the resource's own. */
    static List<String> queryWithoutFormat(HttpCall call) {
        return call.query().stream().filter(item -> !item.startsWith(FORMAT)).toList();
    }

    /** The values of a PUT. The first character counts over Content-Type, since {@code curl -d} calls everything a form. */
    static List<BodyEntry> values(HttpCall call, int maxBodySize) throws IOException {
        String text = BodyDecoder.text(call.body(maxBodySize));
        String type = call.header("Content-Type").orElse("");
        boolean looksLikeJson = text.startsWith("{") || text.startsWith("\"");
        ContentFormat format = ContentFormat.TEXT;
        if (text.startsWith("[")) {
            format = ContentFormat.SENML_JSON;
        } else if (looksLikeJson || type.startsWith(HttpCall.JSON)) {
            format = ContentFormat.JSON;
        } else if (type.startsWith("application/x-www-form-urlencoded")
                && FORM.matcher(text).matches()) {
            // curl -d encodes nothing, so the plus sign of 1e+3 is no space.
            text = URLDecoder.decode(text.replaceAll("(?<=\\d[eE])\\+", "%2B"), UTF_8);
        }
        return BodyDecoder.values(text.getBytes(UTF_8), format);
    }
}
