package dev.luxd.sensors.linux;

import com.diozero.api.DeviceAlreadyOpenedException;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Finds out from the file system why a device cannot be opened. diozero's error codes are not reliable for this: the
 * first one in a process can be wrong, and SPI has none.
 *
 * @param root the folder that holds {@code dev} and {@code sys}
 * @param preloaded whether a preloaded library may emulate nodes that do not exist
 * @param accessible whether this user may read and write a node
 */
record DeviceNodes(Path root, boolean preloaded, Predicate<Path> accessible) {
    static DeviceNodes ofHost() {
        return new DeviceNodes(
                Path.of("/"),
                System.getenv("LD_PRELOAD") != null,
                node -> Files.isReadable(node) && Files.isWritable(node));
    }

    /** Opens a device. On failure it prefers the error from {@code accessError}, which names the cause. */
    <T> T open(String what, Supplier<Optional<SensorException>> accessError, Supplier<T> opener) {
        // The native code prints every failure to the console, so an attempt that cannot succeed is not made.
        Optional<SensorException> known = preloaded ? Optional.empty() : accessError.get();
        if (known.isPresent()) {
            throw known.get();
        }
        try {
            return opener.get();
        } catch (LinkageError e) {
            throw new SensorException(
                    Reason.NO_NATIVE_LIBRARY,
                    "diozero's native library did not load: "
                            + NativeLibrary.failure().orElseGet(e::toString),
                    e);
        } catch (DeviceAlreadyOpenedException e) {
            throw new SensorException(
                    Reason.BUSY, what + " is already open in this program: give it to one sensor only", e);
        } catch (SensorException e) {
            throw e.reason() == Reason.BUSY ? e : accessError.get().orElse(e);
        } catch (RuntimeException e) {
            throw accessError
                    .get()
                    .orElseGet(() ->
                            new SensorException(Reason.NO_ANSWER, "cannot open " + what + ": " + e.getMessage(), e));
        }
    }

    /**
     * The reason why this user cannot open {@code /dev/NAME}; empty if the node exists and is accessible.
     *
     * @param remedy the advice to give if the node does not exist
     * @param group the group that usually owns the node
     */
    Optional<SensorException> accessError(String name, String remedy, String group) {
        Path node = root.resolve("dev").resolve(name);
        if (!Files.exists(node)) {
            return Optional.of(new SensorException(
                    Reason.NO_DEVICE_NODE,
                    "/dev/%s does not exist: %s; give a container --device /dev/%s".formatted(name, remedy, name)));
        }
        if (!accessible.test(node)) {
            return Optional.of(new SensorException(
                    Reason.NO_PERMISSION,
                    "no permission for /dev/%s: add the user to its group (sudo usermod -aG %s %s) and log in again"
                            .formatted(name, group, System.getProperty("user.name"))));
        }
        return Optional.empty();
    }

    /** The numbers N for which {@code /dev/PREFIXN} exists, in ascending order. */
    List<Integer> numbered(String prefix) {
        String[] names = root.resolve("dev").toFile().list();
        return Stream.of(names == null ? new String[0] : names)
                .filter(name -> name.matches(prefix + "\\d{1,9}"))
                .map(name -> Integer.valueOf(name.substring(prefix.length())))
                .sorted()
                .toList();
    }

    /** A file below {@code /sys}. */
    Path sys(String name) {
        return root.resolve("sys").resolve(name);
    }
}
