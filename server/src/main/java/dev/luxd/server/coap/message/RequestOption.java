package dev.luxd.server.coap.message;

import org.eclipse.californium.core.coap.OptionSet;
import org.eclipse.californium.core.coap.option.StandardOptionRegistry;
import org.jspecify.annotations.Nullable;

/** The options of a request that this server implements. Californium knows the names of more. */
enum RequestOption {
    IF_MATCH(1, 0, 8, true),
    URI_HOST(3, 1, 255, false),
    ETAG(4, 1, 8, true),
    IF_NONE_MATCH(5, 0, 0, false),
    OBSERVE(6, 0, 3, false),
    URI_PORT(7, 0, 2, false),
    URI_PATH(11, 0, 255, true),
    CONTENT_FORMAT(12, 0, 2, false),
    URI_QUERY(15, 0, 255, true),
    ACCEPT(17, 0, 2, false),
    BLOCK2(23, 0, 3, false),
    BLOCK1(27, 0, 3, false),
    PROXY_URI(35, 1, 1034, false),
    PROXY_SCHEME(39, 1, 255, false),
    SIZE1(60, 0, 4, false),
    ECHO(252, 1, 40, false),
    NO_RESPONSE(258, 0, 1, false),
    REQUEST_TAG(292, 0, 8, true);

    private static final @Nullable RequestOption[] BY_NUMBER = new RequestOption[REQUEST_TAG.number + 1];

    static {
        for (RequestOption option : values()) {
            BY_NUMBER[option.number] = option;
        }
    }

    private final int number;
    private final int minLength;
    private final int maxLength;
    private final boolean repeatable;

    RequestOption(int number, int minLength, int maxLength, boolean repeatable) {
        this.number = number;
        this.minLength = minLength;
        this.maxLength = maxLength;
        this.repeatable = repeatable;
    }

    static @Nullable RequestOption of(int number) {
        return number < BY_NUMBER.length ? BY_NUMBER[number] : null;
    }

    /** Adds the cursor's option to the set. Otherwise returns why it counts as unknown (RFC 7252, section 5.4). */
    @Nullable
    String tryAdd(OptionCursor value, OptionSet options) {
        if (value.isRepeated() && !repeatable) {
            return "may be given only once";
        } else if (value.length() < minLength || value.length() > maxLength) {
            return "takes " + minLength + " to " + maxLength + " bytes";
        }
        try {
            add(value, options);
            return null;
        } catch (IllegalArgumentException longerAfterDecoding) {
            return "is not UTF-8";
        }
    }

    private void add(OptionCursor value, OptionSet options) {
        switch (this) {
            case IF_MATCH -> options.addIfMatch(value.bytes());
            case URI_HOST -> options.setUriHost(value.string());
            case ETAG -> options.addETag(value.bytes());
            case IF_NONE_MATCH -> options.setIfNoneMatch(true);
            case OBSERVE -> options.setObserve(value.integer());
            case URI_PORT -> options.setUriPort(value.integer());
            case URI_PATH -> options.addUriPath(value.string());
            case CONTENT_FORMAT -> options.setContentFormat(value.integer());
            case URI_QUERY -> options.addUriQuery(value.string());
            case ACCEPT -> options.setAccept(value.integer());
            case BLOCK2 -> options.setBlock2(value.bytes());
            case BLOCK1 -> options.setBlock1(value.bytes());
            case PROXY_URI -> options.setProxyUri(value.string());
            case PROXY_SCHEME -> options.setProxyScheme(value.string());
            case SIZE1 -> options.setSize1(value.integer());
            case ECHO -> options.addOtherOption(StandardOptionRegistry.ECHO.create(value.bytes()));
            case NO_RESPONSE -> options.setNoResponse(value.integer());
            case REQUEST_TAG -> options.addOtherOption(StandardOptionRegistry.REQUEST_TAG.create(value.bytes()));
        }
    }
}
