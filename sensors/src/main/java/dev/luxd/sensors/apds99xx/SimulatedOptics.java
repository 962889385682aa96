package dev.luxd.sensors.apds99xx;

/** What is outside a {@link SimulatedApds99xx}'s registers. Counts are not yet clipped. */
interface SimulatedOptics {
    boolean unplugged();

    /** The counts of each light channel between two times, in seconds. */
    int[] light(double from, double to, double gain);

    int proximity(int pulses, double amperes, int gain);
}
