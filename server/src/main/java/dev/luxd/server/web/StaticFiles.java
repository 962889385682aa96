package dev.luxd.server.web;

import dev.luxd.server.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The page's files, from the jar. */
final class StaticFiles {
    private static final Pattern NAME = Pattern.compile("/([\\w-]+(?:\\.iife)?(?:\\.min)?\\.(html|css|js|svg))");
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private StaticFiles() {}

    static void send(HttpCall call) throws IOException {
        Matcher file = NAME.matcher(call.path().equals("/") ? "/index.html" : call.path());
        try (InputStream content = file.matches() ? open(file.group(1)) : null) {
            if (content == null) {
                throw new Refusal(
                        Refusal.Reason.NOT_FOUND, "no such page; there are /, /api/v1/, /metrics and /healthz");
            }
            call.send(200, TYPES.get(file.group(2)) + "; charset=utf-8", content.readAllBytes());
        }
    }

    private static @Nullable InputStream open(String name) {
        return StaticFiles.class.getResourceAsStream(name.startsWith("uPlot.") ? UPLOT + name : name);
    }
}
