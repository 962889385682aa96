package dev.luxd.linkformat;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable link. Attributes keep their order and may repeat; for an attribute that may appear only once, the first
 * one counts. The typed accessors ignore malformed values.
 *
 * @param target the URI reference between the angle brackets, as written
 */
public record Link(String target, List<Attribute> attributes) {
    private static final Set<String> NAMES_WITH_ACCESSOR =
            Set.of("anchor", "rel", "hreflang", "media", "title", "title*", "type", "rt", "if", "sz", "ct", "obs");

    public Link {
        attributes = List.copyOf(attributes);
    }

    /** A link without attributes. */
    public static Link to(String target) {
        return new Link(target, List.of());
    }

    /** This link with one more attribute. */
    public Link with(String name, @Nullable String value) {
        return new Link(
                target,
                Stream.concat(attributes.stream(), Stream.of(new Attribute(name, value)))
                        .toList());
    }

    /** This link with one more attribute that has no value. */
    public Link with(String name) {
        return with(name, null);
    }

    /** The value of the first attribute of this name. */
    public Optional<String> value(String name) {
        return named(name).findFirst().map(Attribute::value);
    }

    public Optional<String> anchor() {
        return value("anchor");
    }

    /** The relation types of {@code rel}; {@code hosts} where there is none. */
    public List<String> relations() {
        return named("rel").findFirst().map(Attribute::items).orElse(List.of("hosts"));
    }

    /** Every {@code hreflang}. */
    public List<String> languages() {
        return items("hreflang").toList();
    }

    public Optional<String> media() {
        return value("media");
    }

    /** The text of {@code title*} if there is one, else {@code title}. */
    public Optional<String> title() {
        return localizedTitle().map(LocalizedText::text).or(() -> value("title"));
    }

    /** {@code title*}, decoded. */
    public Optional<LocalizedText> localizedTitle() {
        return value("title*").flatMap(LocalizedText::decode);
    }

    /** The media type in {@code type}. */
    public Optional<String> type() {
        return value("type");
    }

    /** The items of {@code rt}. */
    public List<String> resourceTypes() {
        return items("rt").toList();
    }

    /** The items of {@code if}. */
    public List<String> interfaces() {
        return items("if").toList();
    }

    /** {@code sz}, in bytes. It has no upper limit; 10^18 or more reads as {@link Long#MAX_VALUE}. */
    public OptionalLong size() {
        return value("sz").filter(digits -> digits.matches("[0-9]+")).stream()
                .map(digits -> digits.replaceFirst("^0+(?=.)", ""))
                .mapToLong(digits -> digits.length() > 18 ? Long.MAX_VALUE : Long.parseLong(digits))
                .findFirst();
    }

    /** The Content-Format numbers of {@code ct}. */
    public List<Integer> contentFormats() {
        return items("ct")
                .filter(digits -> digits.matches("[0-9]{1,5}"))
                .map(Integer::valueOf)
                .filter(number -> number <= 0xFFFF)
                .toList();
    }

    /** Whether the link has the {@code obs} attribute. Any value of it is ignored. */
    public boolean observable() {
        return named("obs").findAny().isPresent();
    }

    /** The attributes that have no accessor of their own. */
    public List<Attribute> extensions() {
        return attributes.stream()
                .filter(attribute ->
                        !NAMES_WITH_ACCESSOR.contains(attribute.name().toLowerCase(Locale.ROOT)))
                .toList();
    }

    Stream<Attribute> named(String name) {
        return attributes.stream().filter(attribute -> attribute.isNamed(name));
    }

    private Stream<String> items(String name) {
        return named(name).flatMap(attribute -> attribute.items().stream());
    }
}
