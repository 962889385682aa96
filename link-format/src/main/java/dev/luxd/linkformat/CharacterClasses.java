package dev.luxd.linkformat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.function.IntPredicate;

/** The character classes of RFC 6690, section 2. */
final class CharacterClasses {
    private CharacterClasses() {}

    static boolean isNameChar(int c) {
        return isAlphanumeric(c) || "!#$&+-.^_`|~".indexOf(c) >= 0;
    }

    static boolean isTokenChar(int c) {
        return c > ' ' && c < 0x7F && "\",;\\".indexOf(c) < 0;
    }

    /** Whether the character at this index may appear unescaped in a URI reference. */
    static boolean isUriChar(String text, int at) {
        char c = text.charAt(at);
        return isAlphanumeric(c) || "-._~:/?#[]@!$&'()*+,;=".indexOf(c) >= 0 || isEscape(text, at);
    }

    static boolean isEscape(String text, int at) {
        return text.charAt(at) == '%'
                && at + 2 < text.length()
                && HexFormat.isHexDigit(text.charAt(at + 1))
                && HexFormat.isHexDigit(text.charAt(at + 2));
    }

    /** A tab counts as white space, which a quoted string may hold. */
    static boolean isControl(int c) {
        return (c < ' ' && c != '\t') || c == 0x7F;
    }

    /** Percent-encodes, as UTF-8, every character except those whose index {@code keep} accepts. */
    static String percentEncode(String text, IntPredicate keep) {
        StringBuilder out = new StringBuilder();
        for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
            String character = Character.toString(text.codePointAt(at));
            out.append(
                    keep.test(at)
                            ? character
                            : HexFormat.of().withPrefix("%").withUpperCase().formatHex(character.getBytes(UTF_8)));
        }
        return out.toString();
    }

    private static boolean isAlphanumeric(int c) {
        return c < 0x80 && Character.isLetterOrDigit(c);
    }
}
