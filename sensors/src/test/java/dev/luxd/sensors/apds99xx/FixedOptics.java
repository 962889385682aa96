package dev.luxd.sensors.apds99xx;

/** Optics that give the fixed counts that a test has set. */
final class FixedOptics implements SimulatedOptics {
    int[] light;
    int proximity;

    FixedOptics(int proximity, int... light) {
        this.proximity = proximity;
        this.light = light;
    }

    @Override
    public boolean unplugged() {
        return false;
    }

    @Override
    public int[] light(double from, double to, double gain) {
        return light;
    }

    @Override
    public int proximity(int pulses, double amperes, int gain) {
        return proximity;
    }
}
