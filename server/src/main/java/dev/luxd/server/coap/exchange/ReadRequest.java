package dev.luxd.server.coap.exchange;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.BodyEntry;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.observe.Conditions;
import dev.luxd.server.resource.EncodedBody;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.Snapshot;
import java.util.List;
import java.util.Optional;
import org.eclipse.californium.core.coap.CoAP;

/**
 * A checked GET or FETCH: what to answer with, now or in each notification.
 *
 * @param selection the fields that a FETCH names; empty for all
 */
public record ReadRequest(
        CoapCall call, Resource resource, int format, List<BodyEntry> selection, Conditions conditions) {
    /** Throws a {@link Refusal} for whatever is wrong with the request. */
    public static ReadRequest of(CoapCall call, Resource resource) {
        Conditions conditions = call.query().isEmpty() || resource.primary().isEmpty()
                ? Conditions.NONE
                : Conditions.parse(call.query(), kind(call, resource));
        if (call.request().getCode() == CoAP.Code.GET) {
            return new ReadRequest(
                    call,
                    resource,
                    call.negotiateFormat(resource.formats(), resource.formats().get(0)),
                    List.of(),
                    conditions);
        }
        ContentFormat requestFormat = ContentFormat.ofEtch(call.options().getContentFormat())
                .filter(ContentFormat::isSenml)
                .orElseThrow(
                        () -> new Refusal(Refusal.Reason.UNSUPPORTED_FORMAT, "FETCH takes Content-Format 320 or 322"));
        int format = call.negotiateFormat(resource.formats(), requestFormat.number());
        return new ReadRequest(
                call, resource, format, BodyDecoder.fetch(call.request().getPayload(), requestFormat), conditions);
    }

    /** An estimate of the memory needed to keep this request: its bytes, and an object for each option and name. */
    public int weight() {
        int parts = call.options().asSortedList().size() + selection.size();
        return call.exchange().getCurrentRequest().getBytes().length
                + call.request().getPayloadSize()
                + 16 * parts;
    }

    /** The body of the first answer. Throws a {@link Refusal} if the request does not apply to this content. */
    public EncodedBody firstBody(Snapshot snapshot) {
        if (call.options().getIfMatchCount() > 0) {
            resource.checkMatch(call.options().getIfMatch(), Optional.of(snapshot));
        }
        if (!selection.isEmpty()) {
            watchedValue(snapshot).ifPresent(value -> conditions.requireKind(kind(value)));
        }
        return body(snapshot);
    }

    /** The value that the conditions are about: the first field that a FETCH names, or else the primary one. */
    public Optional<Value> watchedValue(Snapshot snapshot) {
        return (selection.isEmpty() ? snapshot : snapshot.select(selection.subList(0, 1))).primary();
    }

    public EncodedBody body(Snapshot snapshot) {
        return (selection.isEmpty() ? snapshot : snapshot.select(selection)).body(format);
    }

    private static Conditions.Kind kind(Value value) {
        if (value instanceof Value.Flag) {
            return Conditions.Kind.BOOLEAN;
        }
        return value instanceof Value.Quantity ? Conditions.Kind.NUMBER : Conditions.Kind.OTHER;
    }

    /** The kind of a fetched field shows only in its value, which {@link #firstBody} checks. */
    private static Conditions.Kind kind(CoapCall call, Resource resource) {
        if (call.request().getCode() == CoAP.Code.FETCH) {
            return Conditions.Kind.UNKNOWN;
        }
        Field primary = resource.primary().orElseThrow();
        boolean isToggle = resource.schema().stream()
                .flatMap(schema -> schema.settings().stream())
                .anyMatch(setting ->
                        setting instanceof Setting.Toggle && setting.field().equals(primary));
        if (isToggle) {
            return Conditions.Kind.BOOLEAN;
        }
        return primary.unit() == Unit.NONE ? Conditions.Kind.OTHER : Conditions.Kind.NUMBER;
    }
}
