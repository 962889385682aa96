package dev.luxd.linkformat;

/** Thrown for a document that is not valid link format. */
public final class LinkFormatException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final int position;

    LinkFormatException(String problem, int position) {
        super(problem + " at position " + position);
        this.position = position;
    }

    /** The index, from 0, of the character at fault. */
    public int position() {
        return position;
    }
}
