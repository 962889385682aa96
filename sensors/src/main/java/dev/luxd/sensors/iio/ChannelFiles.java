package dev.luxd.sensors.iio;

import dev.luxd.sensors.iio.description.IioLightType;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files of one input channel, named {@code in_TYPE[INDEX][_MODIFIER]_INFO} (Linux, ABI/testing/sysfs-bus-iio).
 *
 * @param index empty if it has none
 * @param modifier empty if it has none
 * @param files all files of its device
 */
record ChannelFiles(String type, String index, String modifier, Set<String> files) {
    private static final Pattern VALUE = Pattern.compile("in_([a-z]+)(\\d*)(?:_([a-z]+))?_(?:raw|input)");

    /** Sorted so that a channel without an index comes before index 0. */
    static List<ChannelFiles> allOf(Set<String> files) {
        return files.stream()
                .map(VALUE::matcher)
                .filter(Matcher::matches)
                .map(name -> new ChannelFiles(
                        name.group(1), name.group(2), name.group(3) == null ? "" : name.group(3), files))
                .distinct()
                .sorted(Comparator.comparing(ChannelFiles::index).thenComparing(ChannelFiles::prefix))
                .toList();
    }

    /** The file with the final value, which takes neither scale nor offset. */
    Optional<String> input() {
        return Optional.of(prefix() + "input").filter(files::contains);
    }

    Optional<String> raw() {
        return Optional.of(prefix() + "raw").filter(files::contains);
    }

    /** A driver declares each info for one channel, for all of a type, for all inputs, or for the whole device. */
    Optional<String> info(String name) {
        return Stream.of(prefix(), "in_" + type + "_", "in_", "")
                .map(level -> level + name)
                .filter(files::contains)
                .findFirst();
    }

    /** Whether it has a value in its type's unit, rather than only a count. */
    boolean hasUnit() {
        return input().isPresent() || info("scale").isPresent();
    }

    /** With a modifier, an illuminance channel is a count. */
    boolean isLux() {
        boolean plainIlluminance = type.equals("illuminance") && modifier.isEmpty();
        return plainIlluminance && isFirstOfType() && hasUnit();
    }

    /** The name under which its raw value is published; empty if that is not a count of light. */
    Optional<String> countName() {
        boolean light = type.equals("illuminance") || type.equals("intensity");
        String name = switch (modifier) {
            case "" -> unmodifiedCountName();
            case "both" -> "clear";
            case "duv" -> "uvc";
            default -> modifier;
        };
        return raw().filter(file -> light && IioLightType.CHANNELS.contains(name))
                .map(file -> name);
    }

    private String unmodifiedCountName() {
        if (!isFirstOfType()) {
            return "";
        }
        return type.equals("illuminance") ? "visible" : "clear";
    }

    private boolean isFirstOfType() {
        return index.isEmpty() || index.equals("0");
    }

    private String prefix() {
        return "in_" + type + index + (modifier.isEmpty() ? "" : "_" + modifier) + "_";
    }
}
