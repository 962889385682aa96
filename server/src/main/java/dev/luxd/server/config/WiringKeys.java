package dev.luxd.server.config;

import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.server.text.Messages;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the keys that say how one sensor is connected: {@code bus}, {@code address}, {@code interrupt} and flicker inputs. */
final class WiringKeys {
    private static final String SIMULATED = "simulated";

    private static final String MULTIPLEXER_ADVICE =
            "; give one another address or bus. Behind a multiplexer such as the TCA9548A each channel is a bus of its own (dtoverlay=i2c-mux,pca9548; see wiring.md)";

    /** Is told of each address, pin or stream that two sensors cannot share. */
    interface Reservations {
        /** The advice is added to the error if it is taken. */
        void reserve(ConfigNode where, String what, String advice);
    }

    private final ConfigNode sensor;
    private final Chip chip;

    private final Reservations reservations;

    WiringKeys(ConfigNode sensor, Chip chip, Reservations reservations) {
        this.sensor = sensor;
        this.chip = chip;

        this.reservations = reservations;
    }

    private boolean simulated() {
        return sensor.required("bus").says(SIMULATED);
    }

    SensorSource read(ConfigNode flicker) {
        Optional<ConfigNode> interrupt = sensor.unlessOff("interrupt");
        Optional<ConfigNode> spi = flicker.unlessOff("spi");
        Optional<ConfigNode> iio = flicker.unlessOff("iio");
        Stream.of(interrupt, spi, iio).flatMap(Optional::stream).forEach(this::checkSimulatedLikeBus);
        int address =
                sensor.get("address").map(this::address).orElse(chip.addresses().get(0));
        if (simulated()) {
            // Each simulated sensor has a bus to itself, unless it is given an address.
            sensor.get("address")
                    .ifPresent(
                            node -> reservations.reserve(node, "0x%02x on the simulated bus".formatted(address), ""));
            return new SensorSource.Simulator(chip, sensor.name().hashCode(), interrupt.isPresent(), spi.isPresent());
        }
        int bus = bus(sensor.required("bus"));
        reservations.reserve(sensor, "0x%02x on /dev/i2c-%d".formatted(address, bus), MULTIPLEXER_ADVICE);
        return new SensorSource.I2cBus(
                chip, bus, address, interrupt.map(this::interrupt), spi.map(this::spi), iio.map(this::iio));
    }

    private void checkSimulatedLikeBus(ConfigNode pin) {
        if (simulated() && ConfigNode.canonical(pin.name()).equals("iio")) {
            throw pin.error("the analog output is not simulated; use 'spi: simulated'");
        } else if (pin.says(SIMULATED) != simulated()) {
            throw pin.error(pin.name() + " and bus must both be 'simulated', or neither");
        }
    }

    private static int bus(ConfigNode node) {
        Matcher number = Pattern.compile("(?:/dev/)?(?:i2c-)?(\\d{1,4})")
                .matcher(node.string().strip());
        if (!number.matches()) {
            throw node.error("bus takes the N of /dev/i2c-N, or 'simulated', not " + Messages.quote(node.string()));
        }
        return Integer.parseInt(number.group(1));
    }

    private int address(ConfigNode node) {
        // i2cdetect prints hex with no prefix.
        String digits = node.string().strip();
        if (digits.matches("\\d\\d") && chip.addresses().contains(Integer.parseInt(digits, 16))) {
            throw node.error("address " + digits + " would be decimal; did you mean 0x" + digits + "?");
        }
        int address = node.integer(0, 0xFF);
        if (address < 0x08 || address > 0x77) {
            throw node.error("address takes a 7-bit address from 0x08 to 0x77, not " + Messages.quote(node.string()));
        }
        return address;
    }

    private int interrupt(ConfigNode node) {
        int pin = node.integer(0, 4095);
        reservations.reserve(node, "GPIO " + pin, "");
        return pin;
    }

    private SensorSource.Spi spi(ConfigNode node) {
        node.allowing("controller", "chip-select");
        int controller = node.integer("controller", 0, 255, 0);
        int select = node.integer("chip-select", 0, 255, 0);
        // The chip has no select pin, so two of them would drive one MISO line.
        reservations.reserve(node, "SPI controller " + controller, "");
        return new SensorSource.Spi(controller, select);
    }

    private SensorSource.Adc iio(ConfigNode node) {
        node.allowing("device", "channel", "rate");
        String device = node.required("device").string();
        int channel = node.integer("channel", 0, 255, 0);
        double rate = node.get("rate")
                .map(given -> given.number(Unit.HERTZ, 4000, 100_000))
                .orElse(8000.0);
        reservations.reserve(node, "the IIO device " + Messages.quote(device), "");
        return new SensorSource.Adc(device, channel, rate);
    }
}
