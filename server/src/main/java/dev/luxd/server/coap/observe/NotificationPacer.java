package dev.luxd.server.coap.observe;

import dev.luxd.server.observe.Conditions;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Congestion control for the notifications to one client (RFC 7641, section 4.5.1): one confirmable at a time, and at
 * most one non-confirmable for each round trip.
 */
final class NotificationPacer {
    /** The most non-confirmable notifications between two acknowledged ones (section 7). */
    static final int MAX_NON_CONFIRMABLE_RUN = 16;

    private boolean awaitingAck;
    private boolean mustConfirm = true;
    /** Null until it has been measured. */
    private @Nullable Duration roundTrip;

    private long sentAtNanos;
    private long confirmedAtNanos;
    private int runLength;
    private int leftInRun;

    /**
     * A random {@code firstRunLength}, up to {@link #MAX_NON_CONFIRMABLE_RUN}, keeps clients that registered together
     * from all acknowledging at the same moment.
     */
    NotificationPacer(int firstRunLength, long nowNanos) {
        this.runLength = firstRunLength;
        this.sentAtNanos = nowNanos;
        this.confirmedAtNanos = nowNanos;
    }

    /** How long the next notification must wait; {@link Conditions#NEVER} until an acknowledgement comes. */
    Duration delay(long nowNanos) {
        if (awaitingAck) {
            return Conditions.NEVER;
        }
        if (leftInRun == runLength || roundTrip == null) {
            return Duration.ZERO;
        }
        Duration delay = Duration.ofNanos(Math.max(0, sentAtNanos + roundTrip.toNanos() - nowNanos));
        // If the round-trip estimate delays a notification, send that one as confirmable to measure again.
        mustConfirm |= !delay.isZero();
        return delay;
    }

    /**
     * Records that a notification is being sent.
     *
     * @param supersededSoon whether the next notification follows so soon that losing this one does no harm
     * @return whether it must be confirmable
     */
    boolean send(boolean supersededSoon, long nowNanos) {
        awaitingAck = mustConfirm || !supersededSoon || leftInRun <= 0;
        sentAtNanos = nowNanos;
        leftInRun--;
        return awaitingAck;
    }

    /** Records an ACK. After a retransmission it gives no round-trip time, since it may answer either copy. */
    void acknowledged(boolean retransmitted, long nowNanos) {
        if (!retransmitted) {
            runLength = roundTrip == null ? runLength : MAX_NON_CONFIRMABLE_RUN;
            roundTrip = Duration.ofNanos(nowNanos - sentAtNanos);
        }
        awaitingAck = false;
        mustConfirm = roundTrip == null;
        confirmedAtNanos = nowNanos;
        leftInRun = runLength;
    }

    /** Stops waiting for the ACK, because the notification's observation has ended. */
    void abandoned() {
        awaitingAck = false;
        mustConfirm = true;
    }

    /** When the last ACK came, or the client registered if there has been none. */
    long confirmedAtNanos() {
        return confirmedAtNanos;
    }
}
