package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.luxd.server.Refusal;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells news from the notifications that a server sends only to keep an observation alive. Those carry the latest value,
 * whether or not it has changed or meets the conditions.
 */
final class RepeatFilter {
    /** A notification that follows the one before sooner than this is not a keep-alive. */
    private static final Duration MIN_KEEP_ALIVE_GAP = NotificationTrigger.HEARTBEAT.minusSeconds(1);

    private final Conditions conditions;
    private @Nullable ResponseFields lastReceived;
    private @Nullable ResponseFields lastPassed;
    private long lastReceivedNanos;

    /** @param query of the observation; if its conditions are wrong, the server will say so */
    RepeatFilter(List<String> query) {
        this.conditions = parseOrNone(query);
    }

    /** Whether to print these values, which must be those of the next notification. */
    boolean isNews(ResponseFields values, long nowNanos) {
        boolean news = lastPassed == null
                || lastReceived == null
                || differs(values, lastPassed, lastReceived, Duration.ofNanos(nowNanos - lastReceivedNanos));
        lastReceived = values;
        lastReceivedNanos = nowNanos;
        if (news) {
            lastPassed = values;
        }
        return news;
    }

    /** After a gap, the next value is news whatever it is. */
    void reset() {
        lastPassed = null;
    }

    private boolean differs(ResponseFields values, ResponseFields passed, ResponseFields received, Duration gap) {
        if (!conditions.pmax().equals(Conditions.NEVER)) {
            // --pmax asks for repeats. Only a measurement, which has a time, is still printed just once.
            return values.time().isEmpty() || !values.equals(passed);
        }
        JsonNode value = first(values).getValue();
        if (conditions.edge().isPresent() && value.isBoolean()) {
            // The opposite edge is not notified, so two equal values can both be edges.
            boolean isKeepAlive = values.equals(received) && gap.compareTo(MIN_KEEP_ALIVE_GAP) >= 0;
            return value.asBoolean() == conditions.edge().get() && !isKeepAlive;
        }
        if (values.equals(passed)) {
            return false;
        }
        boolean isSameField = first(values).getKey().equals(first(passed).getKey());
        if (!conditions.hasValueCondition() || !isSameField || value.isTextual()) {
            return true;
        }
        // The first field is not a number while the watched one is missing, as in saturation.
        return value.isNumber()
                && conditions.isMet(
                        value.doubleValue(), first(passed).getValue().doubleValue());
    }

    private static Map.Entry<String, JsonNode> first(ResponseFields values) {
        return values.fields().propertyStream().findFirst().orElse(Map.entry("", MissingNode.getInstance()));
    }

    private static Conditions parseOrNone(List<String> query) {
        boolean hasEdge = query.stream().anyMatch(item -> item.startsWith("c.edge"));
        try {
            return Conditions.parse(query, hasEdge ? Conditions.Kind.BOOLEAN : Conditions.Kind.NUMBER);
        } catch (Refusal wrong) {
            return Conditions.NONE;
        }
    }
}
