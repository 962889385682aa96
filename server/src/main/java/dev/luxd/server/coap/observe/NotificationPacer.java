package dev.luxd.server.coap.observe;

import dev.luxd.server.observe.Conditions;

/**
 * Congestion control for the notifications to one client (RFC 7641, section 4.5.1): one confirmable at a time, and at
 * most one non-confirmable for each round trip.
 */
public final class NotificationPacer {
    /** The most non-confirmable notifications between two acknowledged ones (section 7). */
    public static final int MAX_NON_CONFIRMABLE_RUN = 16;

    private boolean awaitingAck;
    private boolean mustConfirm = true;
    private long roundTrip = -1;
    private long sentAtNanos;
    private long confirmedAtNanos;
    private int runLength;
    private int leftInRun;

    /**
     * A random {@code firstRunLength}, up to {@link #MAX_NON_CONFIRMABLE_RUN}, keeps clients that registered together
     * from all acknowledging at the same moment.
     */
    public NotificationPacer(int firstRunLength, long now) {
        this.runLength = firstRunLength;
        this.sentAtNanos = now;
        this.confirmedAtNanos = now;
    }

    /** How long the next notification must wait; {@link Conditions#NEVER} until an acknowledgement comes. */
    public long delay(long now) {
        if (awaitingAck) {
            return Conditions.NEVER;
        }
        long delay = leftInRun == runLength || roundTrip < 0 ? 0 : Math.max(0, sentAtNanos + roundTrip - now);
        // If the round-trip estimate delays a notification, send that one as confirmable to measure again.
        mustConfirm |= delay > 0;
        return delay;
    }

    /**
     * Records that a notification is being sent.
     *
     * @param supersededSoon whether the next notification follows so soon that losing this one does no harm
     * @return whether it must be confirmable
     */
    public boolean send(boolean supersededSoon, long now) {
        awaitingAck = mustConfirm || !supersededSoon || leftInRun <= 0;
        sentAtNanos = now;
        leftInRun--;
        return awaitingAck;
    }

    /** Records an ACK. After a retransmission it gives no round-trip time, since it may answer either copy. */
    public void acknowledged(boolean retransmitted, long now) {
        if (!retransmitted) {
            runLength = roundTrip < 0 ? runLength : MAX_NON_CONFIRMABLE_RUN;
            roundTrip = now - sentAtNanos;
        }
        awaitingAck = false;
        mustConfirm = roundTrip < 0;
        confirmedAtNanos = now;
        leftInRun = runLength;
    }

    /** Stops waiting for the ACK, because the notification's observation has ended. */
    public void abandoned() {
        awaitingAck = false;
        mustConfirm = true;
    }

    /** The time since the last ACK, or since the registration if there has been none. */
    public long unconfirmedFor(long now) {
        return now - confirmedAtNanos;
    }
}
