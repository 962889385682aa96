package dev.luxd.server.cli;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.linux.I2cAdapter;
import dev.luxd.sensors.linux.LinuxBuses;
import java.io.PrintWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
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
            "Looks for light sensors on an I2C bus, and prints a configuration for them.",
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
        String found = scan(address -> LinuxBuses.i2c(bus, address), bus, err::println);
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
        spec.commandLine().getOut().print("sensors:\n" + found);
        return 0;
    }

    /** One configuration line for each sensor; what else there is to say goes to the remarks. */
    static String scan(IntFunction<I2cDevice> open, int bus, Consumer<String> remarks) {
        StringBuilder lines = new StringBuilder();
        Set<String> ids = new HashSet<>();
        for (int address : Chips.all().stream()
                .flatMap(chip -> chip.addresses().stream())
                .distinct()
                .toList()) {
            try (RecordingI2cDevice device = new RecordingI2cDevice(open.apply(address))) {
                Optional<Chip> found = Chips.all().stream()
                        .filter(chip -> chip.addresses().contains(address) && chip.identifies(device))
                        .findFirst();
                if (found.isEmpty()) {
                    remarks.accept(device.location() + " answers, but is not a known sensor: its id reads "
                            + device.answers());
                    continue;
                }
                String name = found.get().name();
                String id = ids.add(name) ? name : "%s-%02x".formatted(name, address);
                lines.append("  %s: {chip: %s, bus: %d, address: 0x%02x}\n".formatted(id, name, bus, address));
            } catch (SensorException e) {
                if (e.reason() == SensorException.Reason.BUSY) {
                    remarks.accept(e.getMessage());
                } else if (e.reason() != SensorException.Reason.NO_ANSWER) {
                    throw e;
                }
            }
        }
        return lines.toString();
    }
}
