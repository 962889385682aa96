package dev.luxd.sensors.iio;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.iio.description.IioSelector;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** IIO devices laid out as in sysfs, with a fake clock. In file names, I stands for in_illuminance and N for in_intensity. */
final class FakeSysfs implements IioTrace {
    interface Hook {
        void beforeRead(String file) throws IOException;
    }

    final FakeTime time = new FakeTime();
    final IioLightFinder finder;
    final List<String> reads = new ArrayList<>();
    final List<String> remarks = new ArrayList<>();
    Hook hook = file -> {};

    private final Path root;
    private Path last;
    private int number;

    FakeSysfs(Path root) {
        this.root = root;
        this.finder = new IioLightFinder(root.resolve("bus"));
    }

    /** Adds a device, with files given as {@code I_raw=600 I_scale=0.5}. */
    Path add(String parent, String name, String files) throws IOException {
        String folder = "iio:device" + number++;
        last = Files.createDirectories(root.resolve("devices").resolve(parent).resolve(folder));
        Files.createSymbolicLink(Files.createDirectories(finder.devices()).resolve(folder), last);
        set("name=" + name + " " + files);
        return last;
    }

    /** Changes files of the device that was added last. */
    void set(String files) {
        for (String each : files.strip().split(" +")) {
            String[] pair = each.split("=", 2);
            String file = pair[0].replaceFirst("^I", "in_illuminance").replaceFirst("^N", "in_intensity");
            try {
                Files.writeString(last.resolve(file), pair[1] + "\n");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    IioLightDevice find(String selector) {
        return finder.find(new IioSelector.Named(selector));
    }

    IioLightSensor open(String selector) {
        return new IioLightSensor(
                find(selector),
                file -> {
                    hook.beforeRead(file.getFileName().toString());
                    return AttributeReader.readOnce(file);
                },
                this,
                time);
    }

    /** Adds a device and opens it. */
    IioLightSensor sensor(String name, String files) throws IOException {
        add("1-0010", name, files);
        return open(name);
    }

    /** The next frame, as {@code illuminance=500 saturated=false}. */
    String frame(IioLightSensor sensor) {
        Values values = sensor.measure(Waiter.patient(time)).orElseThrow().values();
        return values.entries().entrySet().stream()
                .map(entry -> entry.getKey().name() + "=" + entry.getValue())
                .collect(Collectors.joining(" "));
    }

    @Override
    public void read(String file, String result) {
        reads.add(file + " " + result);
    }

    @Override
    public void remark(String text) {
        remarks.add(text);
    }
}
