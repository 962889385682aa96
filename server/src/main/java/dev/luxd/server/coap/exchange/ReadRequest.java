package dev.luxd.server.coap.exchange;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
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
                : Conditions.parse(
                        call.query(), kind(resource, resource.primary().get()));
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
        return body(snapshot);
    }

    public EncodedBody body(Snapshot snapshot) {
        return (selection.isEmpty() ? snapshot : snapshot.select(selection)).body(format);
    }

    private static Conditions.Kind kind(Resource resource, Field primary) {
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
