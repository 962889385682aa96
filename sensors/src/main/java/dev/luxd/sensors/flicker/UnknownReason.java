package dev.luxd.sensors.flicker;

/** Why a light's risk is {@link Risk#UNKNOWN}. Later releases may add reasons. */
public enum UnknownReason {
    /** There is too little light. */
    DARK,
    /** The light's crests clip, or may do so unseen. */
    SATURATED,
    /** The light's level changed during the measurement. */
    CHANGING,
    /** No flicker was found, but the noise could hide some that matters. */
    NOISY,
    /** The light varies faster than the bandwidth, or with no period that could be found. */
    UNRESOLVED,
    /** The samples fit more than one frequency. */
    ALIASED,
    /** The depth is within its error of the limit between two classes. */
    BORDERLINE,
    /** The host or its bus gave too few well-timed samples. */
    BUSY,
    /** The signal lacks the light's mean level, which every measure of depth needs. */
    AC_COUPLED,
    /** A recording is too short to show mains ripple, or to tell drift from slow flicker. */
    TOO_SHORT
}
