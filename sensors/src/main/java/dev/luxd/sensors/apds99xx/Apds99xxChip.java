package dev.luxd.sensors.apds99xx;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Calibration;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.CloneTolerantChip;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.simulation.Imperfections;
import dev.luxd.sensors.simulation.Scene;
import dev.luxd.sensors.simulation.SimulatorFactory;
import dev.luxd.sensors.tsl4531x.Tsl4531Chip;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One variant of the family as a {@link Chip}.
 *
 * <p>Not API: public only for the catalog. Use {@code Chips.named}.
 */
public final class Apds99xxChip implements CloneTolerantChip, SimulatorFactory {
    private final Variant variant;
    private final int acceptedId;
    private final Description description;

    public Apds99xxChip(Variant variant) {
        this(variant, variant.id());
    }

    private Apds99xxChip(Variant variant, int acceptedId) {
        this.acceptedId = acceptedId;
        this.variant = variant;
        description = Apds99xxFields.describe(variant);
    }

    @Override
    public Chip acceptingId(int id) {
        Variant.ofId(id).filter(other -> other != variant).ifPresent(other -> {
            throw new IllegalArgumentException(
                    "0x%02x is the id of an %s, so name that chip".formatted(id, other.label()));
        });
        return new Apds99xxChip(variant, id);
    }

    @Override
    public String name() {
        return variant.label();
    }

    @Override
    public List<Integer> addresses() {
        return List.of(Apds99xx.ADDRESS);
    }

    @Override
    public Description description() {
        return description;
    }

    @Override
    public Optional<String> conflict(Values settings) {
        if (Apds99xxFields.PROXIMITY.areSet(settings) && settings.amount(Apds99xxFields.PULSES) == 0) {
            return Optional.of("proximity thresholds need proximity_pulses of 1 or more: raise it, or set them to 0");
        }
        return Apds99xxFields.light(variant).conflict(settings).or(() -> Apds99xxFields.PROXIMITY.conflict(settings));
    }

    /**
     * A TSL4531 can have the same address, and this family's id command is not valid for it, so it is ruled out first.
     */
    @Override
    public boolean identifies(I2cDevice device) {
        return !new Tsl4531Chip().identifies(device)
                && Variant.ofId(Apds99xx.readId(device)).equals(Optional.of(variant));
    }

    @Override
    public boolean mayRepeatRead(int command) {
        return true;
    }

    /** Clearing an interrupt twice could discard one that was raised in between. */
    @Override
    public boolean mayRepeatWrite(int command) {
        return command < Registers.CLEAR_PROXIMITY || command > Registers.CLEAR_BOTH;
    }

    @Override
    public Sensor open(Wiring wiring, Calibration calibration, Timebase time) {
        return new Apds99xxSensor(variant, acceptedId, description, wiring, calibration, time);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed) {
        return simulate(scene, time, seed, Imperfections.NONE);
    }

    @Override
    public Wiring simulate(Supplier<Scene> scene, Timebase time, long seed, Imperfections imperfections) {
        SimulatedApds99xx chip =
                new SimulatedApds99xx(variant, new SceneOptics(variant, scene, seed, imperfections), time);
        return new Wiring(chip, Optional.of(chip), Optional.empty(), Optional.empty());
    }
}
