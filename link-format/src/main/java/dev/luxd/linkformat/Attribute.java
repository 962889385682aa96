package dev.luxd.linkformat;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One parameter of a link.
 *
 * @param name its name, with the star of {@code title*} if it has one
 * @param value its value without quotes or escapes; null for none, as in {@code ;obs}
 */
public record Attribute(String name, @Nullable String value) {
    public Attribute {
        String stem = name.endsWith("*") ? name.substring(0, name.length() - 1) : name;
        if (stem.isEmpty() || !stem.chars().allMatch(CharacterClasses::isNameChar)) {
            throw new IllegalArgumentException("an attribute's name is made of letters, digits and !#$&+-.^_`|~");
        }
        if (value != null && value.chars().anyMatch(CharacterClasses::isControl)) {
            throw new IllegalArgumentException("the value of " + name + " holds a control character");
        }
    }

    boolean isNamed(String other) {
        return name.equalsIgnoreCase(other);
    }

    /** The items of a space-separated value. */
    List<String> items() {
        return value == null
                ? List.of()
                : Pattern.compile(" ")
                        .splitAsStream(value)
                        .filter(word -> !word.isEmpty())
                        .toList();
    }
}
