package dev.luxd.sensors.samplefile;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the channel that the user means. It never guesses, since the wrong channel gives a plausible result. */
final class ChannelChoice {
    private static final int MAX_LISTED = 16;

    private ChannelChoice() {}

    /** The index of the chosen one of these names, which are empty where a channel has none. */
    static int of(SampleFile file, List<String> names) throws SampleFileException {
        if (file.column().isEmpty()) {
            if (names.size() == 1) {
                return 0;
            }
            throw new SampleFileException(
                    file.path(),
                    "there are " + names.size() + " signals; choose the light with --column: " + list(names));
        }
        String wanted = file.column().get().strip();
        boolean isNumber = wanted.matches("[0-9]{1,6}");
        int number = isNumber ? Integer.parseInt(wanted) : 0;
        if (number >= 1 && number <= names.size()) {
            return number - 1;
        }
        String key = simplified(wanted);
        // "CH1" means "CH1_Voltage(mV)", but not "CH10".
        Pattern part = Pattern.compile(Pattern.quote(key) + "(?![0-9])");
        List<Predicate<String>> tests = isNumber || key.isEmpty()
                ? List.of()
                : List.of(key::equals, name -> part.matcher(name).lookingAt(), part.asPredicate());
        for (Predicate<String> test : tests) {
            int[] matches = IntStream.range(0, names.size())
                    .filter(i -> test.test(simplified(names.get(i))))
                    .toArray();
            if (matches.length == 1) {
                return matches[0];
            }
        }
        throw new SampleFileException(
                file.path(),
                "--column " + SampleFileException.quote(wanted) + " does not name one signal; choose from: "
                        + list(names));
    }

    private static String simplified(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }

    private static String list(List<String> names) {
        return IntStream.range(0, Math.min(MAX_LISTED, names.size()))
                .mapToObj(i -> (i + 1) + (names.get(i).isEmpty() ? "" : " " + SampleFileException.quote(names.get(i))))
                .collect(Collectors.joining(", ", "", names.size() > MAX_LISTED ? ", ..." : ""));
    }
}
