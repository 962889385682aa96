package dev.luxd.linkformat;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The query filter of RFC 6690, section 4.1. */
public final class LinkFilter implements Predicate<Link> {
    private static final Set<String> LIST_VALUED_NAMES = Set.of("rt", "if", "rel", "rev", "ct");

    private final List<String> queries;

    private LinkFilter(List<String> queries) {
        this.queries = List.copyOf(queries);
    }

    /**
     * A filter that passes the links which match every query.
     *
     * @param queries already percent-decoded, as CoAP's Uri-Query options are: {@code name=value},
     *     {@code name=prefix*}, or a bare {@code name} for any link that has it; {@code href} names the target
     */
    public static LinkFilter of(List<String> queries) {
        return new LinkFilter(queries);
    }

    @Override
    public boolean test(Link link) {
        return queries.stream().allMatch(query -> matches(link, query));
    }

    private static boolean matches(Link link, String query) {
        int equals = query.indexOf('=');
        String name = equals < 0 ? query : query.substring(0, equals);
        String pattern = equals < 0 ? "*" : query.substring(equals + 1);
        Predicate<String> wanted = pattern.endsWith("*")
                ? value -> value.startsWith(pattern.substring(0, pattern.length() - 1))
                : pattern::equals;
        if (name.equals("href")) {
            return wanted.test(link.target());
        }
        return link.named(name).flatMap(LinkFilter::candidates).anyMatch(wanted);
    }

    private static Stream<String> candidates(Attribute attribute) {
        boolean isList = LIST_VALUED_NAMES.contains(attribute.name().toLowerCase(Locale.ROOT));
        return isList && !attribute.items().isEmpty()
                ? attribute.items().stream()
                : Stream.of(Objects.requireNonNullElse(attribute.value(), ""));
    }
}
