package dev.luxd.sensors.chip;

/** The unit of a field. */
public enum Unit {
    LUX("lx"),
    KELVIN("K"),
    HERTZ("Hz"),
    SECOND("s"),
    AMPERE("A"),
    COUNT("count"),
    /** A multiplier, such as a gain. */
    FACTOR("/"),
    /** A share of a whole, such as a modulation depth. */
    RATIO("/"),
    NONE("");

    private final String symbol;

    Unit(String symbol) {
        this.symbol = symbol;
    }

    /** The symbol in SenML's registry (RFC 8428, section 12.1); empty for none. */
    public String symbol() {
        return symbol;
    }
}
