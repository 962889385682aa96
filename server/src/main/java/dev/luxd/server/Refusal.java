package dev.luxd.server;

import dev.luxd.server.text.Messages;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** A request that is not carried out. The message is one line that says what would be right. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Why, with the CoAP response code as class x 100 + detail, which for most is also the HTTP status. */
    public enum Reason {
        BAD_REQUEST(400),
        UNAUTHORIZED(401),
        BAD_OPTION(402),
        FORBIDDEN(403),
        NOT_FOUND(404),
        METHOD_NOT_ALLOWED(405),
        NOT_ACCEPTABLE(406),
        INCOMPLETE(408),
        PRECONDITION_FAILED(412),
        TOO_LARGE(413),
        UNSUPPORTED_FORMAT(415),
        UNPROCESSABLE(422),
        TOO_MANY_REQUESTS(429),
        INTERNAL_ERROR(500),
        NO_PROXYING(505),
        UNAVAILABLE(503);

        private final int code;

        Reason(int code) {
            this.code = code;
        }

        public int code() {
            return code;
        }
    }

    private final Reason reason;
    private final String line;
    private final Duration retryAfter;

    public Refusal(Reason reason, String message) {
        this(reason, message, Duration.ofSeconds(reason == Reason.UNAVAILABLE ? 2 : 0));
    }

    private Refusal(Reason reason, String message, Duration retryAfter) {
        // No stack trace: refusing is routine, and must stay cheap under a flood.
        super(null, null, false, false);
        this.reason = reason;
        this.line = Messages.printable(message);
        this.retryAfter = retryAfter;
    }

    /** A value or a body that cannot be used. */
    public static Refusal bad(String message) {
        return new Refusal(Reason.BAD_REQUEST, message);
    }

    /** A peer is over a rate limit. */
    public static Refusal tooOften(String message, Duration wait) {
        long seconds = wait.plusNanos(999_999_999).toSeconds();
        return new Refusal(Reason.TOO_MANY_REQUESTS, message + "; wait " + seconds + " s", Duration.ofSeconds(seconds));
    }

    /** The exception that a future failed with, taken out of its wrapper. */
    public static RuntimeException unwrap(Throwable failure) {
        Throwable cause = failure instanceof CompletionException || failure instanceof ExecutionException
                ? failure.getCause()
                : failure;
        return cause instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(failure);
    }

    public Reason reason() {
        return reason;
    }

    /** In whole seconds, when to ask again; zero if that will not help. */
    public Duration retryAfter() {
        return retryAfter;
    }

    @Override
    public String getMessage() {
        return line;
    }
}
