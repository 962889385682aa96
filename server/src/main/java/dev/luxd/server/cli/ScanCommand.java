package dev.luxd.server.cli;

import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.catalog.I2cScanner;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.iio.IioLightFinder;
import dev.luxd.sensors.linux.I2cAdapter;
import dev.luxd.sensors.linux.LinuxBuses;
import java.io.PrintWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "scan",
        description = {
            "Looks for light sensors on an I2C bus and among the kernel's IIO devices, and prints a configuration for them.",
            "It reads id registers at the sensors' usual addresses. Another kind of chip there could take that for a command."
        })
final class ScanCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--bus",
            paramLabel = "N",
            description = "The N of /dev/i2c-N; default: 1, a Raspberry Pi's header.")
    int bus = 1;

    @Override
    public Integer call() {
        if (bus < 0) {
            throw new ParameterException(spec.commandLine(), "A bus number is 0 or more.");
        }
        PrintWriter err = spec.commandLine().getErr();
        IioScan iio = new IioScan(IioLightFinder.SYSTEM.all());
        IntFunction<I2cDevice> open = iio.skippingListed(bus, address -> LinuxBuses.i2c(bus, address));
        String found = iio.appendedTo(() -> scan(open, bus, err::println), err::println);
        I2cAdapter.missingTransfers(bus)
                .ifPresent(missing -> err.println(
                        "luxd: warning: the adapter of /dev/i2c-%s cannot make %s, which serve needs: use another bus"
                                .formatted(bus, missing)));
        if (found.isEmpty()) {
            List<Integer> others =
                    LinuxBuses.i2cBuses().stream().filter(other -> other != bus).toList();
            err.println("luxd: no known sensor on /dev/i2c-" + bus + "; check the wiring"
                    + (others.isEmpty() ? "" : ", or try --bus with one of " + others));
            return Main.FAILED;
        }
        if (found.lines().allMatch(line -> line.strip().startsWith("#"))) {
            err.println("luxd: only a guess was found: if it is your chip, take the # from its line under 'sensors'");
        }
        spec.commandLine().getOut().print(configuration(found));
        return 0;
    }

    /** A whole configuration around the sensors' lines. It needs no privilege, and opens nothing to the network. */
    static String configuration(String sensorLines) {
        return """
                # Run it with: luxd serve --config FILE
                # As it is, it serves only this machine. To turn a line on, delete the # and the space before its key.
                history: {}                        # keeps the readings, and each day's total
                web:                               # the page, at http://localhost:8683
                  port: 8683
                  # bind: all                      # lets the local network see it, at http://HOSTNAME.local:8683
                  # password-file: web.password    # a login for changing settings; "luxd passwd web.password" makes it
                  # certificate: web.crt           # with the key: HTTPS
                  # key: web.key
                # coap: {bind: all}                # lets the local network read over CoAP
                # mqtt:                            # Home Assistant, through its broker
                #   uri: mqtt://broker:1883
                #   username: luxd
                #   password-file: mqtt.password
                # push:                            # sends the history to InfluxDB or VictoriaMetrics
                #   url: "http://db:8428/write?precision=ms"
                #   token-file: db.token           # if the database wants one
                sensors:                           # for PPFD and DLI, add ", light-source: daylight" inside the braces,
                                                   # or led, fluorescent, filament or sodium
                """ + sensorLines;
    }

    /** One configuration line for each sensor; what else there is to say goes to the remarks. */
    static String scan(IntFunction<I2cDevice> open, int bus, Consumer<String> remarks) {
        StringBuilder lines = new StringBuilder();
        Set<String> ids = new HashSet<>();
        for (I2cScanner.Finding finding : new I2cScanner(open).scan()) {
            if (finding instanceof I2cScanner.Finding.Identified found) {
                lines.append("  %s\n".formatted(entry(found.chip(), bus, found.address(), ids)));
            } else if (finding instanceof I2cScanner.Finding.Guessed guess) {
                lines.append("  # %s  # a guess: something answers there, and this chip has no id\n"
                        .formatted(entry(guess.chip(), bus, guess.address(), ids)));
            } else if (finding instanceof I2cScanner.Finding.Unknown unknown) {
                remarks.accept(
                        unknown.location() + " answers, but is not a known sensor: its id reads " + unknown.answers());
            } else if (finding instanceof I2cScanner.Finding.Busy busy) {
                remarks.accept(busy.message());
            }
        }
        return lines.toString();
    }

    /** The sensor's id is the chip's name, with the address if that name is among the ids already. */
    private static String entry(Chip chip, int bus, int address, Set<String> ids) {
        String id = ids.add(chip.name()) ? chip.name() : "%s-%02x".formatted(chip.name(), address);
        return "%s: {chip: %s, bus: %d, address: 0x%02x}".formatted(id, chip.name(), bus, address);
    }
}
