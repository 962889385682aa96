package dev.luxd.sensors.iio;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The folder of an IIO device or trigger, whose files are its attributes. */
record SysfsNode(Path folder) {
    /** Where Linux lists the IIO devices and triggers. */
    static final Path DEVICES = Path.of("/sys/bus/iio/devices");

    /** The folders that have a name, by name. Their numbers can change from one boot to the next. */
    static Map<String, SysfsNode> byName(Path devices, String glob) throws IOException {
        Map<String, SysfsNode> nodes = new TreeMap<>();
        for (Path folder : list(devices, glob)) {
            SysfsNode node = new SysfsNode(folder);
            if (node.has("name")) {
                nodes.putIfAbsent(node.read("name"), node);
            }
        }
        return nodes;
    }

    static List<Path> list(Path folder, String glob) throws IOException {
        List<Path> found = new ArrayList<>();
        if (Files.isDirectory(folder)) {
            try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
                entries.forEach(found::add);
            }
        }
        Collections.sort(found);
        return found;
    }

    boolean has(String attribute) {
        return Files.exists(folder.resolve(attribute));
    }

    /** The first of these attributes that exists. */
    Optional<String> first(String... attributes) {
        return Stream.of(attributes).filter(this::has).findFirst();
    }

    String read(String attribute) throws IOException {
        return Files.readString(folder.resolve(attribute)).strip();
    }

    double number(String attribute) throws IOException {
        String text = read(attribute);
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            throw new IOException(attribute + " holds \"" + text + "\", which is not a number", e);
        }
    }

    void write(String attribute, long value) throws IOException {
        try {
            Files.writeString(
                    folder.resolve(attribute),
                    value + "\n",
                    StandardOpenOption.WRITE,
                    StandardOpenOption.TRUNCATE_EXISTING);
        } catch (FileSystemException e) {
            throw e;
        } catch (IOException e) {
            throw new IOException(attribute + " refused " + value + " (" + e.getMessage() + ")", e);
        }
    }
}
