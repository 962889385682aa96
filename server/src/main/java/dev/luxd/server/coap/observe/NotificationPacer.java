package dev.luxd.server.coap.observe;

import dev.luxd.server.observe.Conditions;

/**
 * Congestion control for the notifications to one client (RFC 7641, section 4.5.1): one confirmable at a time, and at
 * most one non-confirmable for each round trip.
 */
public final class NotificationPacer {
    /** The most non-confirmable notifications between two acknowledged ones (section 7). */
    public static final int RUN = 16;

    private boolean awaiting;
    private boolean mustConfirm = true;
    private long roundTrip = -1;
    private long sentAt;
    private long confirmedAt;
    private int run;
    private int left;

    /** {@code firstRun}, up to {@link #RUN}, spreads the acknowledgements of clients that register together. */
    public NotificationPacer(int firstRun, long now) {
        this.run = firstRun;
        this.sentAt = now;
        this.confirmedAt = now;
    }

    /** How long the next notification must wait; {@link Conditions#NEVER} until an acknowledgement comes. */
    public long delay(long now) {
        if (awaiting) {
            return Conditions.NEVER;
        }
        long delay = left == run || roundTrip < 0 ? 0 : Math.max(0, sentAt + roundTrip - now);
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
    public boolean send(boolean expendable, long now) {
        awaiting = mustConfirm || !expendable || left <= 0;
        sentAt = now;
        left--;
        return awaiting;
    }

    /** The client has answered. After a retransmission the time says nothing: either copy may have been answered. */
    public void acknowledged(boolean retransmitted, long now) {
        if (!retransmitted) {
            run = roundTrip < 0 ? run : RUN;
            roundTrip = now - sentAt;
        }
        awaiting = false;
        mustConfirm = roundTrip < 0;
        confirmedAt = now;
        left = run;
    }

    /** The confirmable notification will never be answered. */
    public void abandoned() {
        awaiting = false;
        mustConfirm = true;
    }

    /** How long since the client last showed that it is there. */
    public long unconfirmedFor(long now) {
        return now - confirmedAt;
    }
}
