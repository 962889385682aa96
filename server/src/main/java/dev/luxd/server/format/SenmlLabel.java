package dev.luxd.server.format;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The labels of a SenML record, with their keys in CBOR (RFC 8428, section 6). */
public enum SenmlLabel {
    BVER(-1),
    BN(-2),
    BT(-3),
    BU(-4),
    BV(-5),
    BS(-6),
    N(0),
    U(1),
    V(2),
    VS(3),
    VB(4),
    S(5),
    T(6),
    UT(7),
    VD(8);

    private final int key;
    private final String text = name().toLowerCase(Locale.ROOT);

    SenmlLabel(int key) {
        this.key = key;
    }

    int key() {
        return key;
    }

    String text() {
        return text;
    }

    /** Whether the label is a base field, which also applies to the records that follow. */
    public boolean isBase() {
        return key < 0;
    }

    /** Finds a label by its member name. Jackson reports CBOR's integer keys as decimal strings. */
    public static Optional<SenmlLabel> of(String name, ContentFormat format) {
        return Stream.of(values())
                .filter(label -> name.equals(label.text) || (format.isBinary() && name.equals("" + label.key)))
                .findFirst();
    }
}
