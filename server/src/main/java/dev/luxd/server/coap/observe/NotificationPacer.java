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

    /** {@code firstRun}, up to {@link #RUN}, spreads the acknowledgements of clients that register together. */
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
        // If the estimate is what holds things up, it is worth measuring again.
        mustConfirm |= delay > 0;
        return delay;
    }

    /**
     * A notification is being sent.
     *
     * @param expendable whether another will soon take its place
     * @return whether it must be confirmable
     */
    public boolean send(boolean supersededSoon, long now) {
        awaitingAck = mustConfirm || !supersededSoon || leftInRun <= 0;
        sentAtNanos = now;
        leftInRun--;
        return awaitingAck;
    }

    /** The client has answered. After a retransmission the time says nothing: either copy may have been answered. */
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

    /** The confirmable notification will never be answered. */
    public void abandoned() {
        awaitingAck = false;
        mustConfirm = true;
    }

    /** How long since the client last showed that it is there. */
    public long unconfirmedFor(long now) {
        return now - confirmedAtNanos;
    }
}
