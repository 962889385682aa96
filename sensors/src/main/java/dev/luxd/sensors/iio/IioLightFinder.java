package dev.luxd.sensors.iio;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.iio.description.IioSelector;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds light sensors among the IIO devices. It never goes by a device's number, which can change at each boot.
 *
 * <p>Not API: public only for the server.
 *
 * @param devices the folder that lists the IIO devices
 */
public record IioLightFinder(Path devices) {
    public static final IioLightFinder SYSTEM = new IioLightFinder(SysfsNode.DEVICES);

    /** Every device that measures light. */
    public List<IioLightDevice> all() {
        return lightDevicesIn(devices);
    }

    /**
     * The one device that is meant.
     *
     * @throws SensorException if there is none, or more than one
     */
    public IioLightDevice find(IioSelector selector) {
        if (selector instanceof IioSelector.Folder folder) {
            return inFolder(folder.path());
        }
        List<IioLightDevice> all = all();
        List<IioLightDevice> found = matching((IioSelector.Named) selector, all);
        if (found.size() == 1) {
            return found.get(0);
        } else if (found.size() > 1) {
            throw missing("%d IIO light sensors match '%s': set device to one of %s"
                    .formatted(found.size(), selector, selectors(found, all)));
        }
        String advice = all.isEmpty()
                ? "the kernel has none; load the chip's driver or its overlay, and see dmesg"
                : "the kernel has " + selectors(all, all);
        throw missing("no IIO light sensor '" + selector + "': " + advice);
    }

    /** What to write in a configuration so that it means this device and no other of the list. */
    public static String selectorFor(IioLightDevice device, List<IioLightDevice> all) {
        String full = device.name() + "@" + device.parent();
        // An I2C address is the same at each boot. The names of other parents may have a serial number in them.
        Optional<String> bare =
                device.parent().matches("\\d+-\\p{XDigit}{4}") ? Optional.empty() : Optional.of(device.name());
        return Stream.of(device.label(), bare, Optional.of(full))
                .flatMap(Optional::stream)
                .filter(text -> !text.contains("/"))
                .filter(text -> matching(new IioSelector.Named(text), all).equals(List.of(device)))
                .findFirst()
                .orElse(device.folder().toString());
    }

    private static List<IioLightDevice> matching(IioSelector.Named selector, List<IioLightDevice> all) {
        List<IioLightDevice> labelled = having(selector, all, device -> device.label().stream());
        return labelled.isEmpty()
                ? having(
                        selector,
                        all,
                        device -> Stream.of(device.name(), device.parent(), device.name() + "@" + device.parent()))
                : labelled;
    }

    private static List<IioLightDevice> having(
            IioSelector.Named selector, List<IioLightDevice> all, Function<IioLightDevice, Stream<String>> names) {
        return all.stream()
                .filter(device ->
                        names.apply(device).map(IioSelector.Named::new).anyMatch(selector::equals))
                .toList();
    }

    private static IioLightDevice inFolder(Path folder) {
        // An I2C device has a name file too, so the IIO devices below a folder come first.
        List<IioLightDevice> below = lightDevicesIn(folder);
        if (below.size() == 1) {
            return below.get(0);
        } else if (below.size() > 1) {
            throw missing(folder + " holds several light sensors: set device to one of " + selectors(below, below));
        } else if (!Files.isDirectory(folder)) {
            throw missing("there is no folder " + folder + ": check that the driver is loaded and bound");
        }
        return lightDeviceAt(folder)
                .orElseThrow(
                        () -> missing(
                                folder
                                        + " is not an IIO light sensor: it needs the file 'name' and an illuminance or intensity channel"));
    }

    private static List<IioLightDevice> lightDevicesIn(Path folder) {
        List<IioLightDevice> found = new ArrayList<>();
        try {
            SysfsNode.list(folder, "iio:device*")
                    .forEach(each -> lightDeviceAt(each).ifPresent(found::add));
        } catch (AccessDeniedException e) {
            throw new SensorException(Reason.NO_PERMISSION, "no permission to read " + folder, e);
        } catch (IOException e) {
            throw new SensorException(Reason.NO_DEVICE_NODE, "cannot list " + folder, e);
        }
        return found;
    }

    private static Optional<IioLightDevice> lightDeviceAt(Path folder) {
        try {
            return Optional.of(IioLightDevice.at(folder)).filter(IioLightDevice::measuresLight);
        } catch (IOException namelessOrJustUnbound) {
            return Optional.empty();
        }
    }

    private static String selectors(List<IioLightDevice> some, List<IioLightDevice> all) {
        return some.stream().map(device -> selectorFor(device, all)).collect(Collectors.joining(", "));
    }

    private static SensorException missing(String message) {
        return new SensorException(Reason.NO_DEVICE_NODE, message);
    }
}
