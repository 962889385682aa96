package dev.luxd.server.config;

import dev.luxd.sensors.iio.description.IioLightType;
import dev.luxd.sensors.iio.description.IioSelector;
import dev.luxd.server.text.Messages;
import java.util.List;

/** Reads the key that says which device a sensor with {@code chip: iio} is. */
final class IioKeys {
    static final IioLightType TYPE = new IioLightType();
    static final List<String> KEYS = List.of("device");

    private static final int MAX_NAME_LENGTH = 128;
    private static final String FORMS =
            "a driver's name or label, NAME@1-0048, or a folder in sysfs; 'luxd scan' lists the devices";

    private IioKeys() {}

    /** Explains the keys of an I2C chip, which are easily left behind when {@code chip} is changed. */
    static void refuseWiringKeys(ConfigNode sensor) {
        sensor.get("bus").or(() -> sensor.get("address")).ifPresent(key -> {
            throw key.error("chip: iio takes no " + key.name() + ", but 'device': " + FORMS);
        });
    }

    static SensorSource read(ConfigNode sensor, WiringKeys.Reservations reservations) {
        ConfigNode node = sensor.get("device")
                .orElseThrow(() -> sensor.error(sensor.name() + " needs the key 'device': " + FORMS));
        IioSelector selector = selector(node);
        reservations.reserve(node, "the IIO device '" + Messages.printable(selector.toString()) + "'", "");
        return new SensorSource.Iio(selector);
    }

    private static IioSelector selector(ConfigNode node) {
        String text = node.string().strip();
        if (text.matches("(?i)(/dev/)?(iio:)?(device)?\\d+")) {
            throw node.error("a device's number can change at each boot; give " + FORMS);
        } else if (text.contains("/")) {
            return new IioSelector.Folder(node.path());
        }
        boolean lacksBus = text.matches("(?i)(.*@)?0x\\p{XDigit}+");
        boolean malformed = text.length() > MAX_NAME_LENGTH || text.endsWith("@");
        if (lacksBus || malformed) {
            throw node.error("device cannot be " + Messages.quote(text) + "; give " + FORMS);
        }
        return new IioSelector.Named(text);
    }
}
