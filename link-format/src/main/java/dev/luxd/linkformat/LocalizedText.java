package dev.luxd.linkformat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The value of a starred attribute such as {@code title*} (RFC 5987).
 *
 * @param language a language tag, or empty
 */
public record LocalizedText(String text, String language) {
    private static final Pattern EXT_VALUE = Pattern.compile("([\\w!#$%&+^`{}~-]++)'([A-Za-z0-9-]*+)'(.*+)");

    public LocalizedText {
        if (!language.matches("[A-Za-z0-9-]*")) {
            throw new IllegalArgumentException("a language tag is made of letters, digits and hyphens");
        }
    }

    /** The encoded form, as used in a link: {@code UTF-8'de'n%C3%A4chstes}. */
    public String encoded() {
        return "UTF-8'" + language + "'"
                + CharacterClasses.percentEncode(text, at -> CharacterClasses.isNameChar(text.charAt(at)));
    }

    static boolean isWellFormed(String value) {
        Matcher parts = EXT_VALUE.matcher(value);
        return parts.matches() && percentDecode(parts.group(3)).isPresent();
    }

    /** Empty if the value is malformed, or in a character set that the RFC does not require. */
    static Optional<LocalizedText> decode(String value) {
        Matcher parts = EXT_VALUE.matcher(value);
        if (!parts.matches()) {
            return Optional.empty();
        }
        return Stream.of(UTF_8, StandardCharsets.ISO_8859_1)
                .filter(charset -> charset.name().equalsIgnoreCase(parts.group(1)))
                .findFirst()
                .flatMap(charset -> percentDecode(parts.group(3)).map(bytes -> new String(bytes, charset)))
                .map(text -> new LocalizedText(text, parts.group(2)));
    }

    private static Optional<byte[]> percentDecode(String encoded) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int at = 0;
        while (at < encoded.length()) {
            if (CharacterClasses.isEscape(encoded, at)) {
                out.write(HexFormat.fromHexDigits(encoded, at + 1, at + 3));
                at += 3;
            } else if (CharacterClasses.isNameChar(encoded.charAt(at))) {
                out.write(encoded.charAt(at++));
            } else {
                return Optional.empty();
            }
        }
        return Optional.of(out.toByteArray());
    }
}
