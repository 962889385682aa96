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
    NONE(""),
    /** Photosynthetic photon flux density. SenML's registry has neither this nor the next two. */
    PHOTON_FLUX("umol/s/m2"),
    /** Photons summed over time, as in a daily light integral. */
    PHOTON_SUM("mol/m2"),
    LUX_HOUR("lxh");

    private final String symbol;

    Unit(String symbol) {
        this.symbol = symbol;
    }

    /** The symbol, from SenML's registry (RFC 8428, section 12.1) if the unit is there; empty for {@link #NONE}. */
    public String symbol() {
        return symbol;
    }
}
