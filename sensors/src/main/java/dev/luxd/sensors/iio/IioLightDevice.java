package dev.luxd.sensors.iio;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An IIO device as it was when it was found. Finding it calls no driver, and so causes no bus transfer.
 *
 * <p>Not API: public only for the server.
 *
 * @param folder its real path, which leads through its parent device
 * @param name the name of the part or of the driver, which need not be unique
 * @param label the name that the firmware gives it
 * @param files the names of its files
 */
public record IioLightDevice(Path folder, String name, Optional<String> label, Set<String> files) {
    public IioLightDevice {
        files = Set.copyOf(files);
    }

    static IioLightDevice at(Path folder) throws IOException {
        SysfsNode node = new SysfsNode(folder.toRealPath());
        Set<String> files = SysfsNode.list(node.folder(), "*").stream()
                .map(file -> String.valueOf(file.getFileName()))
                .collect(Collectors.toSet());
        Optional<String> label = files.contains("label") ? Optional.of(node.read("label")) : Optional.empty();
        return new IioLightDevice(node.folder(), node.read("name"), label.filter(text -> !text.isEmpty()), files);
    }

    /** The name of the device that the driver is bound to: {@code 1-0048} on an I2C bus. */
    public String parent() {
        return String.valueOf(folder.resolve("..").normalize().getFileName());
    }

    public boolean givesLux() {
        return luxChannel().isPresent();
    }

    boolean measuresLight() {
        return givesLux() || !countChannels().isEmpty();
    }

    /** A final value wins over a raw one, because where both exist the scale may be a gain. */
    Optional<ChannelFiles> luxChannel() {
        return ChannelFiles.allOf(files).stream()
                .filter(ChannelFiles::isLux)
                .min(Comparator.comparing(channel -> channel.input().isEmpty()));
    }

    /** By the names that their counts are published under. */
    Map<String, ChannelFiles> countChannels() {
        Map<String, ChannelFiles> channels = new LinkedHashMap<>();
        for (ChannelFiles channel : ChannelFiles.allOf(files)) {
            channel.countName().ifPresent(count -> channels.putIfAbsent(count, channel));
        }
        return channels;
    }

    Optional<ChannelFiles> channel(String type, String modifier) {
        return ChannelFiles.allOf(files).stream()
                .filter(channel ->
                        channel.type().equals(type) && channel.modifier().equals(modifier))
                .findFirst();
    }
}
