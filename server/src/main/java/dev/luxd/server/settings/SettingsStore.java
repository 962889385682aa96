package dev.luxd.server.settings;

import dev.luxd.sensors.chip.Values;
import java.io.IOException;

/** Where a sensor's changed settings are kept: the seam to the disk. */
@FunctionalInterface
public interface SettingsStore {
    /** Keeps these values, beside any kept before. They are safe from a power cut when it returns. */
    void save(Values changed) throws IOException;
}
