package dev.luxd.server.cli;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.iio.IioLightDevice;
import dev.luxd.sensors.iio.IioLightFinder;
import dev.luxd.sensors.iio.description.IioSelector;
import dev.luxd.server.text.Messages;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The part of {@code luxd scan} that lists the light sensors which kernel drivers serve. It causes no bus transfer. */
record IioScan(List<IioLightDevice> devices) {
    /** Leaves room for a number within the 32 characters of a sensor's id. */
    private static final int MAX_STEM_LENGTH = 28;

    /** Keeps the scan of a bus away from the addresses of the listed devices, so that it reports no error for them. */
    IntFunction<I2cDevice> skippingListed(int bus, IntFunction<I2cDevice> open) {
        return address -> {
            String parent = IioSelector.i2cParent(bus, address);
            if (devices.stream().anyMatch(device -> device.parent().equals(parent))) {
                throw new SensorException(SensorException.Reason.NO_ANSWER, parent + " is listed as an IIO device");
            }
            return open.apply(address);
        };
    }

    /**
     * The lines of a bus scan, and then one for each device. If there are devices, a bus that is missing or closed to this
     * user, as on a laptop, is only a remark.
     */
    String appendedTo(Supplier<String> busScan, Consumer<String> remarks) {
        String found = "";
        try {
            found = busScan.get();
        } catch (SensorException e) {
            if (devices.isEmpty()) {
                throw e;
            }
            remarks.accept("only sensors with a kernel driver are listed: " + Messages.why(e));
        }
        return found
                + lines(found.lines()
                        .map(line -> line.split(":", 2)[0].replace("#", "").strip())
                        .collect(Collectors.toCollection(HashSet::new)));
    }

    /** Each id that it chooses is new to the set, and is added to it. */
    private String lines(Set<String> ids) {
        StringBuilder lines = new StringBuilder();
        for (IioLightDevice device : devices) {
            lines.append("  %s: {chip: iio, device: %s}%s\n"
                    .formatted(
                            newId(device, ids),
                            yamlScalar(IioLightFinder.selectorFor(device, devices)),
                            device.givesLux() ? "" : "  # counts only, no lux"));
        }
        return lines.toString();
    }

    private static String newId(IioLightDevice device, Set<String> ids) {
        String word = device.label()
                .orElse(device.name())
                .replaceAll("[^A-Za-z0-9_]+", "-")
                .replaceAll("^[-_]+|-$", "");
        String stem = Optional.of(word.substring(0, Math.min(word.length(), MAX_STEM_LENGTH)))
                .filter(text -> !text.isEmpty())
                .orElse("light");
        String id = stem;
        for (int number = 2; !ids.add(id); number++) {
            id = stem + "-" + number;
        }
        return id;
    }

    private static String yamlScalar(String text) {
        return text.matches("\\w[\\w@.-]*") ? text : KeygenCommand.yamlString(Messages.printable(text));
    }
}
