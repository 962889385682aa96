package dev.luxd.sensors.catalog;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.chip.Chip;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Looks for the catalog's chips at their addresses on one bus. It writes to no register.
 *
 * <p>Not API: public only for the server.
 */
public final class I2cScanner {
    /** What is at an address. */
    public sealed interface Finding {
        /** The device has this chip's id. */
        record Identified(int address, Chip chip) implements Finding {}

        /** A device answers at the address of a chip that has no id. It may be anything. */
        record Guessed(int address, Chip chip) implements Finding {}

        /** A device answers, with no id of a chip that could be there. The answers are such as {@code 0x9f at 0x92}. */
        record Unknown(int address, String location, String answers) implements Finding {}

        /** A kernel driver or another user holds the address. */
        record Busy(int address, String message) implements Finding {}
    }

    private final IntFunction<I2cDevice> open;

    /** @param open gives the device at an address, which the scanner closes */
    public I2cScanner(IntFunction<I2cDevice> open) {
        this.open = open;
    }

    /**
     * One finding for each address that is in use, in the catalog's order.
     *
     * @throws SensorException if the bus itself cannot be used
     */
    public List<Finding> scan() {
        return Chips.all().stream()
                .flatMap(chip -> chip.addresses().stream())
                .distinct()
                .flatMap(address -> probe(address).stream())
                .toList();
    }

    private Optional<Finding> probe(int address) {
        try (RecordingI2cDevice device = new RecordingI2cDevice(open.apply(address))) {
            for (Chip chip : candidates(address)) {
                if (!chip.hasId()) {
                    chip.checkPresence(device);
                    return Optional.of(new Finding.Guessed(address, chip));
                }
                if (chip.identifies(device)) {
                    return Optional.of(new Finding.Identified(address, chip));
                }
            }
            return Optional.of(new Finding.Unknown(address, device.location(), device.answers()));
        } catch (SensorException e) {
            return switch (e.reason()) {
                case NO_ANSWER -> Optional.empty();
                case BUSY -> Optional.of(new Finding.Busy(address, String.valueOf(e.getMessage())));
                default -> throw e;
            };
        }
    }

    /**
     * The chips that could be at an address, the likeliest first, because one chip's id command can be a reserved one on
     * another. A chip whose companion address answers comes first, and one whose companion is silent after the others.
     */
    private List<Chip> candidates(int address) {
        List<Chip> likely = new ArrayList<>();
        List<Chip> unlikely = new ArrayList<>();
        List<Chip> withoutId = new ArrayList<>();
        for (Chip chip : Chips.all()) {
            if (!chip.addresses().contains(address)) {
                continue;
            }
            if (!chip.hasId()) {
                withoutId.add(chip);
            } else if (chip.companionAddress().isEmpty()) {
                likely.add(chip);
            } else if (answers(chip.companionAddress().getAsInt())) {
                likely.add(0, chip);
            } else {
                unlikely.add(chip);
            }
        }
        return Stream.of(likely, unlikely, withoutId).flatMap(List::stream).toList();
    }

    private boolean answers(int address) {
        try (I2cDevice device = open.apply(address)) {
            device.receive(1);
            return true;
        } catch (SensorException e) {
            // This only decides an order. A fault of the bus shows again at the chip's own address.
            return false;
        }
    }
}
