package dev.luxd.server.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What a jar offers, as words by subject. In a file, each line is {@code SUBJECT: WORD WORD ...}. */
final class Facts {
    private final Map<String, Set<String>> words = new TreeMap<>();

    static Facts read(Path file) throws IOException {
        Facts facts = new Facts();
        for (String line : Files.readAllLines(file)) {
            String[] parts = line.split(": ", 2);
            for (String word : parts[1].split(" ")) {
                facts.add(parts[0], word);
            }
        }
        return facts;
    }

    void write(Path file) throws IOException {
        List<String> lines = new ArrayList<>();
        words.forEach((subject, all) -> lines.add(subject + ": " + String.join(" ", all)));
        Files.write(file, lines);
    }

    Set<String> subjects() {
        return words.keySet();
    }

    void add(String subject, String word) {
        words.computeIfAbsent(subject, absent -> new TreeSet<>()).add(word);
    }

    void addAll(Facts others) {
        others.words.forEach((subject, all) -> all.forEach(word -> add(subject, word)));
    }

    /** Each fact that the others lack, as {@code SUBJECT: WORD}. */
    List<String> missingFrom(Facts others) {
        List<String> missing = new ArrayList<>();
        words.forEach((subject, all) -> all.stream()
                .filter(word -> !others.words.getOrDefault(subject, Set.of()).contains(word))
                .forEach(word -> missing.add(subject + ": " + word)));
        return missing;
    }
}
