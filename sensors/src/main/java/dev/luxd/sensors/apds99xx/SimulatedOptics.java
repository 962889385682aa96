package dev.luxd.sensors.apds99xx;

/** The source of the counts of a {@link SimulatedApds99xx}. The counts are not yet clipped to full scale. */
interface SimulatedOptics {
    boolean unplugged();

    /** The counts of each light channel between two times, in seconds. */
    int[] light(double from, double to, double gain);

    int proximity(int pulses, double amperes, int gain);
}
