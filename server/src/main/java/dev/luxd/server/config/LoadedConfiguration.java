package dev.luxd.server.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A configuration, with the files that it was read from and what it takes to compare it with a later one. */
public final class LoadedConfiguration {
    /** Compared apart from the rest of {@code dtls}, since the clients can be reloaded and the rest cannot. */
    public static final String DTLS_CLIENTS = "dtls.clients";

    private final Configuration configuration;
    private final List<Path> files;

    /** What each section says, and the stamps of the files that it names. It may hold secrets. */
    private final Map<String, String> sections = new TreeMap<>();

    private LoadedConfiguration(Path file, ConfigNode root, Configuration configuration) {
        this.configuration = configuration;
        this.files = Stream.concat(Stream.of(file), root.tree().flatMap(node -> node.loaded().stream()))
                .distinct()
                .toList();
        for (ConfigNode section : root.members()) {
            String name = ConfigNode.canonical(section.name());
            if (!section.isOff()) {
                sections.put(name, name.equals("dtls") ? dtlsContent(section) : content(section));
            }
        }
    }

    /** Any mistake is a {@link ConfigException}. */
    public static LoadedConfiguration read(Path file, CommandLineOverrides overrides) {
        ConfigNode root = YamlReader.read(file);
        return new LoadedConfiguration(file, root, ConfigFile.read(root, overrides));
    }

    public Configuration configuration() {
        return configuration;
    }

    /** The configuration's own file, then the keys and others that it names. */
    public List<Path> files() {
        return files;
    }

    /** The top-level keys whose content or files differ. Comments and layout do not count. */
    public List<String> sectionsThatDifferFrom(LoadedConfiguration other) {
        return Stream.concat(sections.keySet().stream(), other.sections.keySet().stream())
                .distinct()
                .filter(name -> !Objects.equals(sections.get(name), other.sections.get(name)))
                .toList();
    }

    private String dtlsContent(ConfigNode dtls) {
        ConfigNode clients = dtls.section("clients");
        sections.put(DTLS_CLIENTS, content(clients));
        return dtls.members().stream()
                .filter(member -> !member.equals(clients))
                .map(LoadedConfiguration::content)
                .toList()
                .toString();
    }

    private static String content(ConfigNode node) {
        return List.of(
                        node.name(),
                        node.text(),
                        node.loaded().stream().map(FileStamp::of).toList(),
                        node.children().stream()
                                .map(LoadedConfiguration::content)
                                .toList())
                .toString();
    }
}
