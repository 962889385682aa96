package dev.luxd.sensors.chip;

/**
 * A chip of which clones with other ids are sold.
 *
 * <p>Not API: public only for the server's configuration.
 */
public interface CloneTolerantChip extends Chip {
    /**
     * This chip, but also accepting a part with the given id.
     *
     * @throws IllegalArgumentException if that is the id of another known chip
     */
    Chip acceptingId(int id);
}
