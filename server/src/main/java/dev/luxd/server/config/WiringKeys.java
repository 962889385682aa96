package dev.luxd.server.config;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.AnalogInput;
import dev.luxd.sensors.bus.InterruptLine;
import dev.luxd.sensors.bus.PdmInput;
import dev.luxd.sensors.bus.Wiring;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.iio.IioAdc;
import dev.luxd.sensors.linux.LinuxBuses;
import dev.luxd.server.simulation.SimulatedScene;
import dev.luxd.server.text.Messages;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How one sensor is connected: its {@code bus}, {@code address}, {@code interrupt} and flicker inputs. */
final class WiringKeys {
    private static final String SIMULATED = "simulated";

    private final ConfigNode sensor;
    private final Chip chip;
    private final SimulatedScene stage;
    private final BiConsumer<ConfigNode, String> claim;

    /** {@code claim} is told of everything that two sensors cannot share. */
    WiringKeys(ConfigNode sensor, Chip chip, SimulatedScene stage, BiConsumer<ConfigNode, String> claim) {
        this.sensor = sensor;
        this.chip = chip;
        this.stage = stage;
        this.claim = claim;
    }

    boolean simulated() {
        return sensor.required("bus").says(SIMULATED);
    }

    /** Checks the keys, and gives what opens the wiring later. */
    Supplier<Wiring> read(ConfigNode flicker) {
        Optional<ConfigNode> interrupt = sensor.unlessOff("interrupt");
        Optional<ConfigNode> spi = flicker.unlessOff("spi");
        Optional<ConfigNode> iio = flicker.unlessOff("iio");
        Stream.of(interrupt, spi, iio).flatMap(Optional::stream).forEach(this::checkSameWorld);
        int address =
                sensor.get("address").map(this::address).orElse(chip.addresses().get(0));
        if (simulated()) {
            // Each simulated sensor has a bus to itself, unless it is given an address.
            sensor.get("address")
                    .ifPresent(node -> claim.accept(node, "0x%02x on the simulated bus".formatted(address)));
            Wiring all = chip.simulate(stage, Timebase.SYSTEM, sensor.name().hashCode());
            return () -> new Wiring(
                    all.i2c(),
                    interrupt.flatMap(node -> all.interrupt()),
                    spi.flatMap(node -> all.pdm()),
                    Optional.empty());
        }
        int bus = bus(sensor.required("bus"));
        claim.accept(sensor, "0x%02x on /dev/i2c-%d".formatted(address, bus));
        Optional<Supplier<InterruptLine>> line = interrupt.map(this::interrupt);
        Optional<Supplier<PdmInput>> pdm = spi.map(this::spi);
        Optional<Supplier<AnalogInput>> adc = iio.map(this::iio);
        return () -> {
            Wiring open = Wiring.of(LinuxBuses.i2c(bus, address));
            try {
                open = new Wiring(open.i2c(), line.map(Supplier::get), open.pdm(), open.analog());
                open = new Wiring(open.i2c(), open.interrupt(), pdm.map(Supplier::get), open.analog());
                return new Wiring(open.i2c(), open.interrupt(), open.pdm(), adc.map(Supplier::get));
            } catch (RuntimeException e) {
                open.close();
                throw e;
            }
        };
    }

    private void checkSameWorld(ConfigNode pin) {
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

    private Supplier<InterruptLine> interrupt(ConfigNode node) {
        int pin = node.integer(0, 4095);
        claim.accept(node, "GPIO " + pin);
        return () -> LinuxBuses.gpio(pin);
    }

    private Supplier<PdmInput> spi(ConfigNode node) {
        node.allowing("controller", "chip-select");
        int controller = node.integer("controller", 0, 255, 0);
        int select = node.integer("chip-select", 0, 255, 0);
        // The chip has no select pin, so two of them would drive one MISO line.
        claim.accept(node, "SPI controller " + controller);
        return () -> LinuxBuses.spi(controller, select);
    }

    private Supplier<AnalogInput> iio(ConfigNode node) {
        node.allowing("device", "channel", "rate");
        String device = node.required("device").string();
        int channel = node.integer("channel", 0, 255, 0);
        double rate = node.get("rate")
                .map(given -> given.number(Unit.HERTZ, 4000, 100_000))
                .orElse(8000.0);
        claim.accept(node, "the IIO device " + Messages.quote(device));
        return () -> IioAdc.open(device, channel, rate);
    }
}
