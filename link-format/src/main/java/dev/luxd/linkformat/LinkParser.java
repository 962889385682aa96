package dev.luxd.linkformat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Parses one document in a single pass. */
final class LinkParser {
    private static final Set<String> UNREPEATABLE_NAMES = Set.of("rt", "if", "sz", "ct", "obs");
    private static final int END = -1;

    private final String text;
    private final boolean strict;
    private int position;

    LinkParser(String text, boolean strict) {
        if (text.length() > LinkFormat.MAX_LENGTH) {
            throw new LinkFormatException("the document passes the limit on its length", LinkFormat.MAX_LENGTH);
        }
        this.text = text;
        this.strict = strict;
    }

    List<Link> links() {
        List<Link> links = new ArrayList<>();
        skipSpace();
        while (peek() != END) {
            links.add(link());
            if (peek() != END) {
                expect(',', "',' or ';'");
                skipSpace();
                if (strict && peek() == END) {
                    throw expected("a link after ','");
                }
            }
        }
        return List.copyOf(links);
    }

    private Link link() {
        String target = target();
        List<Attribute> attributes = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        skipSpace();
        while (accept(';')) {
            skipSpace();
            boolean emptyAttribute = peek() == END || peek() == ',' || peek() == ';';
            if (strict || !emptyAttribute) {
                int start = position;
                Attribute attribute = attribute();
                if (strict) {
                    checkStrictRules(attribute, start, seen);
                }
                attributes.add(attribute);
                skipSpace();
            }
        }
        return new Link(target, attributes);
    }

    private String target() {
        expect('<', "'<'");
        int start = position;
        String target = takeWhile(c -> strict ? CharacterClasses.isUriChar(text, position) : isTolerableInTarget(c));
        expect('>', "'>' to close the target from position " + (start - 1));
        return target;
    }

    private static boolean isTolerableInTarget(int c) {
        return c != '>' && c != '<' && !CharacterClasses.isControl(c);
    }

    private Attribute attribute() {
        String name = takeWhile(CharacterClasses::isNameChar);
        if (name.isEmpty()) {
            throw expected("an attribute name");
        }
        if (accept('*')) {
            name += '*';
        }
        skipSpace();
        if (!accept('=')) {
            return new Attribute(name, null);
        }
        skipSpace();
        if (peek() == '"') {
            return new Attribute(name, quoted());
        }
        String token = takeWhile(this::isUnquotedValueChar);
        if (token.isEmpty()) {
            throw expected("a value");
        }
        return new Attribute(name, token);
    }

    private boolean isUnquotedValueChar(int c) {
        return CharacterClasses.isTokenChar(c) || (!strict && c > 0x7F);
    }

    private String quoted() {
        int start = position++;
        StringBuilder value = new StringBuilder();
        while (!accept('"')) {
            accept('\\');
            if (peek() == END || CharacterClasses.isControl(peek())) {
                throw expected("'\"' to close the string from position " + start);
            }
            value.append(text.charAt(position++));
        }
        return value.toString();
    }

    private void checkStrictRules(Attribute attribute, int start, Set<String> seen) {
        String name = attribute.name().toLowerCase(Locale.ROOT);
        String value = attribute.value();
        if (UNREPEATABLE_NAMES.contains(name) && !seen.add(name)) {
            throw new LinkFormatException("a second " + name + " in one link", start);
        }
        if (name.equals("href")) {
            throw new LinkFormatException("href, which is reserved for queries,", start);
        }
        if (name.endsWith("*") && !isExtValue(value)) {
            throw new LinkFormatException("expected the form " + name + "=UTF-8'en'some%20text", start);
        }
    }

    /** Whether the value that was just read has the form of RFC 5987, which allows no quotes. */
    private boolean isExtValue(@Nullable String value) {
        return value != null && text.charAt(position - 1) != '"' && LocalizedText.isWellFormed(value);
    }

    private int peek() {
        return position < text.length() ? text.charAt(position) : END;
    }

    private boolean accept(char wanted) {
        boolean found = peek() == wanted;
        position += found ? 1 : 0;
        return found;
    }

    private void expect(char wanted, String what) {
        if (!accept(wanted)) {
            throw expected(what);
        }
    }

    private String takeWhile(IntPredicate wanted) {
        int start = position;
        while (peek() != END && wanted.test(peek())) {
            position++;
        }
        return text.substring(start, position);
    }

    private void skipSpace() {
        takeWhile(c -> !strict && " \t\r\n".indexOf(c) >= 0);
    }

    private LinkFormatException expected(String what) {
        return new LinkFormatException("expected " + what + " but found " + describe(peek()), position);
    }

    private static String describe(int c) {
        if (c == END) {
            return "the end";
        }
        boolean printable = c >= ' ' && c < 0x7F;
        return printable ? "'" + (char) c + "'" : "U+%04X".formatted(c);
    }
}
