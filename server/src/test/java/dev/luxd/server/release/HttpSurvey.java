package dev.luxd.server.release;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks a running server for its public HTTP paths, and for its metrics with their types and labels. */
final class HttpSurvey {
    /** The page's own {@code /events} and {@code /api/} are documented as free to change. */
    private static final List<String> PATHS = List.of("/", "/healthz", "/metrics");

    /** The labels whose values are names that a query selects by, and not measurements or versions. */
    private static final List<String> NAMING_LABELS = List.of("channel", "simulated");

    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"([^\"]*)\"");
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private HttpSurvey() {}

    static Facts of(int port) throws IOException, InterruptedException {
        Facts facts = new Facts();
        for (String path : PATHS) {
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                    .timeout(Duration.ofSeconds(30))
                    .build();
            HttpResponse<String> answer = CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
            if (answer.statusCode() == 200) {
                String type = answer.headers().firstValue("Content-Type").orElseThrow();
                facts.add("GET " + path, type.split(";")[0]);
                if (path.equals("/metrics")) {
                    answer.body().lines().forEach(line -> metric(line, facts));
                }
            }
        }
        return facts;
    }

    private static void metric(String line, Facts facts) {
        String[] words = line.split("[ {]");
        if (line.startsWith("# TYPE ")) {
            facts.add(words[2], words[3]);
        } else if (!line.startsWith("#")) {
            Map<String, String> labels = new HashMap<>();
            for (Matcher label = LABEL.matcher(line); label.find(); ) {
                labels.put(label.group(1), label.group(2));
            }
            String subject = words[0] + (labels.containsKey("chip") ? " of " + labels.get("chip") : "") + " labels";
            labels.forEach(
                    (name, value) -> facts.add(subject, NAMING_LABELS.contains(name) ? name + "=" + value : name));
        }
    }
}
