package dev.luxd.server.coap.tcp;

import dev.luxd.server.coap.message.OptionCursor;
import dev.luxd.server.coap.transport.PayloadBudget;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.MessageFormatException;

/** Checks the frames from the other end of a connection, and keeps what its CSMs have said (RFC 8323, section 5). */
final class PeerState {
    /** What a frame asks of its receiver. */
    enum Meaning {
        REQUEST,
        RESPONSE,
        PING,
        /** A Ping whose Pong must follow the responses to all earlier requests. */
        CUSTODY_PING,
        RELEASE,
        ABORT,
        /** An empty message, a Pong, a CSM, or a signal that has no name. */
        NOTHING
    }

    private boolean hasSentCsm;
    private int maxMessageSize = Signals.BASE_MESSAGE_SIZE;
    private int badCsmOption;

    boolean hasSentCsm() {
        return hasSentCsm;
    }

    int maxMessageSize() {
        return maxMessageSize;
    }

    /** Throws a {@link MessageFormatException} if the connection must be ended with {@link #abortFor}. */
    Meaning read(Frame frame) {
        int code = frame.code();
        if (code == 0) {
            return Meaning.NOTHING;
        } else if (code == Signals.ABORT) {
            return Meaning.ABORT;
        } else if (code == Signals.CSM) {
            readCsm(frame.options());
            return Meaning.NOTHING;
        } else if (!hasSentCsm) {
            throw new MessageFormatException("the first message must be a CSM");
        } else if (CoAP.isRequest(code)) {
            return Meaning.REQUEST;
        } else if (CoAP.isResponse(code)) {
            return Meaning.RESPONSE;
        } else if (CoAP.getCodeClass(code) != CoAP.CodeClass.SIGNAL.value) {
            throw new MessageFormatException("the code " + CoAP.formatCode(code) + " is reserved");
        }
        return readSignal(code, frame.options());
    }

    /** The Abort that tells the peer of its fault. */
    byte[] abortFor(String fault) {
        return Signals.abort(fault, badCsmOption);
    }

    private void readCsm(OptionCursor option) {
        while (option.next()) {
            if (option.isCritical()) {
                throw badCsm(option, "is not supported");
            } else if (option.number() == Signals.MAX_MESSAGE_SIZE && option.length() <= Integer.BYTES) {
                if (option.integer() < PayloadBudget.MIN_MESSAGE_SIZE) {
                    throw badCsm(option, "must be at least " + PayloadBudget.MIN_MESSAGE_SIZE);
                }
                maxMessageSize = option.integer();
            }
        }
        hasSentCsm = true;
    }

    private MessageFormatException badCsm(OptionCursor option, String fault) {
        badCsmOption = option.number();
        return new MessageFormatException("CSM option " + badCsmOption + " " + fault);
    }

    private static Meaning readSignal(int code, OptionCursor option) {
        boolean custody = false;
        while (option.next()) {
            if (option.isCritical()) {
                throw new MessageFormatException("signal option " + option.number() + " is not supported");
            }
            custody |= option.number() == Signals.CUSTODY;
        }
        return switch (code) {
            case Signals.PING -> custody ? Meaning.CUSTODY_PING : Meaning.PING;
            case Signals.RELEASE -> Meaning.RELEASE;
            default -> Meaning.NOTHING;
        };
    }
}
