package dev.luxd.server.config;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A scalar, list or map of a YAML file, with its line number. Scalars stay as they were written, so a key of {@code 0123} or a
 * name of {@code no} is not turned into something else.
 *
 * @param name its key
 * @param text a scalar's text; empty for anything else, and for a key with no value
 * @param loaded the file that was read because this node names it, once it has been
 */
record ConfigNode(
        Path file, int line, String name, Kind kind, String text, List<ConfigNode> children, Set<Path> loaded) {
    ConfigNode(Path file, int line, String name, Kind kind, String text, List<ConfigNode> children) {
        this(file, line, name, kind, text, children, new HashSet<>());
    }

    enum Kind {
        SCALAR,
        LIST,
        MAP
    }

    /** Reads a file that a key names. */
    @FunctionalInterface
    interface Loader<T> {
        T load(Path file) throws IOException;
    }

    /** Keys match whatever their case, and with either {@code -} or {@code _}. */
    static String canonical(String key) {
        return key.strip().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    ConfigException error(String problem) {
        return new ConfigException(where(), problem);
    }

    String where() {
        return file + ":" + line;
    }

    /** The members of a map; a key with nothing under it is an empty map. */
    List<ConfigNode> members() {
        if (kind != Kind.MAP && !isBlank()) {
            throw error(name + " must hold 'key: value' lines, with a space after each colon");
        }
        return children;
    }

    /** Returns this map, after checking that it has no other keys. */
    ConfigNode allowing(String... keys) {
        return allowing(List.of(keys));
    }

    ConfigNode allowing(List<String> keys) {
        Set<String> seen = new HashSet<>();
        for (ConfigNode member : members()) {
            if (keys.stream().noneMatch(member::isNamed)) {
                throw member.error(Messages.unknown("key", member.name, keys));
            }
            if (!seen.add(canonical(member.name))) {
                throw member.error(member.name + " is given twice");
            }
        }
        return this;
    }

    Optional<ConfigNode> get(String key) {
        return members().stream().filter(member -> member.isNamed(key)).findFirst();
    }

    ConfigNode required(String key) {
        return get(key).orElseThrow(() -> error(name + " needs the key '" + key + "'"));
    }

    /** The map under a key, or an empty one. */
    ConfigNode section(String key) {
        return get(key).orElse(new ConfigNode(file, line, key, Kind.MAP, "", List.of()));
    }

    /** A map with nothing in it, at the same place. */
    ConfigNode empty() {
        return new ConfigNode(file, line, name, Kind.MAP, "", List.of());
    }

    /** This section, or an empty one if it only says {@code on}. */
    ConfigNode emptyIfOn() {
        return says("on") || says("true") ? empty() : this;
    }

    /** The map under a key, unless the key is missing or says {@code off}. */
    Optional<ConfigNode> unlessOff(String key) {
        return get(key).filter(node -> !node.isOff());
    }

    /** The items of a list; anything else is a list of one. */
    List<ConfigNode> items() {
        return kind == Kind.LIST || isBlank() ? children : List.of(this);
    }

    String string() {
        if (kind != Kind.SCALAR || text.isBlank()) {
            throw error(name + " needs a single value");
        }
        return text;
    }

    boolean says(String word) {
        return text.strip().equalsIgnoreCase(word);
    }

    boolean isOff() {
        return says("off") || says("false") || says("no");
    }

    /** A whole number, in decimal or after {@code 0x}. */
    int integer(int min, int max) {
        String digits = string().strip().toLowerCase(Locale.ROOT);
        long value = Long.MIN_VALUE;
        if (digits.matches("0x[0-9a-f]{1,8}")) {
            value = Long.parseLong(digits.substring(2), 16);
        } else if (digits.matches("\\+?\\d{1,12}")) {
            value = Long.parseLong(digits);
        }
        if (value < min || value > max) {
            throw error(
                    "%s takes a whole number from %d to %d, not %s".formatted(name, min, max, Messages.quote(text)));
        }
        return (int) value;
    }

    int integer(String key, int min, int max, int otherwise) {
        return get(key).map(node -> node.integer(min, max)).orElse(otherwise);
    }

    boolean flag(String key, boolean otherwise) {
        return get(key).map(node -> node.as(given -> QuantityParser.flag(key, given)))
                .orElse(otherwise);
    }

    /** A number as in a text PUT. */
    double number(Unit unit, double min, double max) {
        Setting range = new Setting.Range(new Field(name, unit), min, max, 1e-9, min);
        return ((Value.Quantity) as(given -> QuantityParser.snap(range, new Value.Text(given)))).amount();
    }

    Duration duration(double min, double max) {
        return Duration.ofMillis(Math.round(number(Unit.SECOND, min, max) * 1000));
    }

    <E extends Enum<E>> E choice(Class<E> type) {
        List<E> choices = List.of(type.getEnumConstants());
        return choices.stream()
                .filter(choice -> says(choice.name()))
                .findFirst()
                .orElseThrow(() -> error(Messages.unknown(
                        name + " value",
                        string(),
                        choices.stream().map(choice -> canonical(choice.name())).toList())));
    }

    /** Parses the text, and adds this line's number to any error. */
    <T> T as(Function<String, T> parser) {
        try {
            return parser.apply(string());
        } catch (Refusal | InvalidPathException e) {
            throw error(Messages.why(e));
        }
    }

    /** A path, from the configuration's folder if it is relative. */
    Path path() {
        return as(given -> file.toAbsolutePath()
                .resolveSibling(given.startsWith("~/") ? System.getProperty("user.home") + given.substring(1) : given)
                .normalize());
    }

    <T> T load(Loader<T> loader) {
        try {
            loaded.add(path());
            return loader.load(path());
        } catch (FileSystemException e) {
            throw error("cannot read " + path() + ": " + Messages.why(e));
        } catch (IOException e) {
            throw error(Messages.why(e));
        }
    }

    /** This node and all below it. */
    Stream<ConfigNode> tree() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(ConfigNode::tree));
    }

    private boolean isNamed(String key) {
        return canonical(name).equals(canonical(key));
    }

    private boolean isBlank() {
        return kind == Kind.SCALAR && text.isEmpty();
    }
}
