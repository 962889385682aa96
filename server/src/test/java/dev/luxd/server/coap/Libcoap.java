package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One of libcoap's command-line clients, with its credentials. */
record Libcoap(String library, List<String> options) {
    static Libcoap plain() {
        return of("notls");
    }

    /** Skips the calling test where the client is not installed. */
    static Libcoap of(String library) {
        Program.need("coap-client-" + library);
        return new Libcoap(library, List.of());
    }

    Libcoap with(String... more) {
        return new Libcoap(
                library, Stream.concat(options.stream(), Stream.of(more)).toList());
    }

    Libcoap key(String identity, String key) {
        return with("-u", identity, "-k", key);
    }

    List<String> get(String uri) {
        return Stream.of(List.of("coap-client-" + library, "-B", "30", "-w"), options, List.of(uri))
                .flatMap(List::stream)
                .toList();
    }

    List<String> text(String uri) {
        return with("-A", "0").get(uri);
    }

    List<String> put(String uri, String text) {
        return with("-m", "put", "-e", text).get(uri);
    }

    /** Prints a line of flat JSON for each notification, until it is ended. */
    List<String> observe(String uri) {
        return with("-A", "50", "-s", "60").get(uri);
    }

    /** Runs a client to its end, and gives what it printed. */
    static String run(Path folder, List<String> command) throws IOException, InterruptedException {
        return Program.run(folder, command.toArray(String[]::new)).strip();
    }

    /** Waits until an observer has printed this many different readings. */
    static void awaitReadings(Program observer, int count) {
        await().pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(60))
                .untilAsserted(() ->
                        assertThat(readings(observer)).as(observer.output()).hasSizeGreaterThanOrEqualTo(count));
    }

    static List<String> readings(Program observer) throws IOException {
        return Pattern.compile("\\{\".*?}")
                .matcher(observer.output())
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();
    }
}
