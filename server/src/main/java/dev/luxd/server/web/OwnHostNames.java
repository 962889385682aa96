package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The names that this machine has on its network. They are read at each call, since DHCP may set them after the start,
 * and from files, since asking DNS can take seconds.
 */
final class OwnHostNames {
    static final OwnHostNames SYSTEM = new OwnHostNames(Path.of("/"));

    /** Routers put their clients' names under these. Nobody on the internet can own such a name. */
    private static final List<String> PRIVATE_DOMAINS =
            List.of("local", "lan", "home", "home.arpa", "internal", "localdomain");

    private final Path root;

    OwnHostNames(Path root) {
        this.root = root;
    }

    /** @param name in lower case, with no final dot */
    boolean contains(String name) {
        return lines("proc/sys/kernel/hostname").flatMap(List::stream).anyMatch(own -> isNameOf(own, name));
    }

    private boolean isNameOf(String hostName, String name) {
        String label = hostName.split("\\.", 2)[0];
        // mDNS gives the second "raspberrypi" of a network the name raspberrypi-2.local.
        if (name.equals(hostName) || name.matches(Pattern.quote(label) + "(-\\d{1,4}\\.local)?")) {
            return true;
        }
        Stream<String> searched = lines("etc/resolv.conf")
                .filter(words -> List.of("search", "domain").contains(words.get(0)))
                .flatMap(words -> words.stream().skip(1));
        return Stream.concat(PRIVATE_DOMAINS.stream(), searched).anyMatch(domain -> name.equals(label + "." + domain))
                || lines("etc/hosts").anyMatch(words -> words.contains(label) && words.contains(name));
    }

    /** The words of each line that has any, without comments and final dots. */
    private Stream<List<String>> lines(String file) {
        try {
            return Files.readAllLines(root.resolve(file), ISO_8859_1).stream()
                    .map(line -> Stream.of(line.split("[#;]", 2)[0]
                                    .toLowerCase(Locale.ROOT)
                                    .split("\\.?(\\s+|$)"))
                            .filter(word -> !word.isEmpty())
                            .toList())
                    .filter(words -> !words.isEmpty());
        } catch (IOException notOnThisSystem) {
            return Stream.empty();
        }
    }
}
