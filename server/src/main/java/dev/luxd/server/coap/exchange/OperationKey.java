package dev.luxd.server.coap.exchange;

import dev.luxd.server.resource.Resource;
import java.util.List;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Option;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;

/** Equal for the requests that carry, or ask for, the blocks of one operation (RFC 9175, section 3.3). */
record OperationKey(
        CoapCall.Sender sender, CoAP.Code method, Resource resource, List<String> query, List<Option> requestTags) {
    static OperationKey of(CoapCall call, Resource resource) {
        return new OperationKey(
                call.sender(),
                call.request().getCode(),
                resource,
                call.query(),
                call.options().getOthers(StandardOptionRegistry.REQUEST_TAG));
    }
}
