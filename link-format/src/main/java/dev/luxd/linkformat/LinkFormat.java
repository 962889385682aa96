package dev.luxd.linkformat;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** Reads and writes {@code application/link-format} documents, in linear time and without recursion. */
public final class LinkFormat {
    /** The longest document that is parsed, in characters. */
    public static final int MAX_LENGTH = 1 << 20;

    /** The RFC demands quotes on the first two, and widespread parsers misread the others without them. */
    private static final Set<String> ALWAYS_QUOTED = Set.of("anchor", "title", "rt", "if", "rel", "rev");

    private LinkFormat() {}

    /**
     * Parses a document that must follow the grammar, with {@code rt}, {@code if}, {@code sz}, {@code ct} and {@code
     * obs} at most once per link.
     *
     * @throws LinkFormatException if it does not
     */
    public static List<Link> parseStrict(String document) {
        return new LinkParser(document, true).links();
    }

    /**
     * Parses a document as devices and people write it: with white space, trailing separators, repeated attributes and
     * unescaped targets.
     *
     * @throws LinkFormatException if it is malformed in any other way
     */
    public static List<Link> parseTolerant(String document) {
        return new LinkParser(document, false).links();
    }

    /** Writes links, quoting and escaping values and percent-encoding whatever a URI cannot hold. */
    public static String encode(List<Link> links) {
        StringJoiner document = new StringJoiner(",");
        for (Link link : links) {
            String target = link.target();
            StringBuilder out = new StringBuilder("<")
                    .append(CharacterClasses.percentEncode(target, at -> CharacterClasses.isUriChar(target, at)))
                    .append('>');
            link.attributes().forEach(attribute -> out.append(';').append(encode(attribute)));
            document.add(out);
        }
        return document.toString();
    }

    private static String encode(Attribute attribute) {
        String value = attribute.value();
        if (value == null) {
            return attribute.name();
        }
        boolean bare = !value.isEmpty()
                && value.chars().allMatch(CharacterClasses::isTokenChar)
                && !ALWAYS_QUOTED.contains(attribute.name().toLowerCase(Locale.ROOT));
        return attribute.name() + "="
                + (bare ? value : '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }
}
