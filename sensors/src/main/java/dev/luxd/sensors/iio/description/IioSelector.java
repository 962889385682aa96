package dev.luxd.sensors.iio.description;

import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Says which IIO device is meant.
 *
 * <p>Not API: public only for the server.
 */
public sealed interface IioSelector {
    /** A device's own folder, or that of its parent, such as {@code /sys/bus/i2c/devices/1-0048}. */
    record Folder(Path path) implements IioSelector {
        /** Whether the path ends in a device's number, which can change at each boot. */
        public boolean isNumbered() {
            return String.valueOf(path.getFileName()).matches("iio:device\\d+");
        }

        @Override
        public String toString() {
            return path.toString();
        }
    }

    /**
     * A label, a name, a parent device such as {@code 1-0048}, or {@code NAME@PARENT}.
     *
     * @param text is put in lower case, with an I2C address spelled as the kernel spells it
     */
    record Named(String text) implements IioSelector {
        private static final Pattern I2C_ADDRESS = Pattern.compile("(.*@|)(?:i2c-)?(\\d{1,4})-(?:0x)?([0-9a-f]{2,4})");

        public Named {
            text = text.strip()
                    .toLowerCase(Locale.ROOT)
                    .replaceFirst(" ?@ ?", "@")
                    .replaceFirst("^@", "");
            Matcher address = I2C_ADDRESS.matcher(text);
            if (address.matches()) {
                text = address.group(1)
                        + i2cParent(Integer.parseInt(address.group(2)), Integer.parseInt(address.group(3), 16));
            }
        }

        @Override
        public String toString() {
            return text;
        }
    }

    /** The kernel's name for the device at an I2C address: {@code 1-0048}. */
    static String i2cParent(int bus, int address) {
        return bus + "-%04x".formatted(address);
    }
}
