package dev.luxd.server.daemon;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.config.LoadedConfiguration;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the configuration again, applies what a running server can take over, and logs what needs a restart. */
public final class ConfigurationReloader {
    private static final Logger LOG = LoggerFactory.getLogger("luxd");

    private final Daemon daemon;
    private final LoadedConfiguration atStart;
    private final CommandLineOverrides overrides;

    /** The sections that have been reloaded, and where each came from. */
    private final Map<String, LoadedConfiguration> reloaded = new HashMap<>();

    /** The sections whose part a failed reload has left off. Each reload tries them again, changed or not. */
    private final Set<String> stopped = new HashSet<>();

    public ConfigurationReloader(Daemon daemon, LoadedConfiguration atStart, CommandLineOverrides overrides) {
        this.daemon = daemon;
        this.atStart = atStart;
        this.overrides = overrides;
    }

    /** Gives the line that it logs. */
    public synchronized String reload() {
        LoadedConfiguration next;
        try {
            next = LoadedConfiguration.read(atStart.files().get(0), overrides);
        } catch (ConfigException e) {
            String line = "nothing was reloaded: " + e.getMessage();
            LOG.error("{}", line);
            return line;
        }
        next.configuration().warnings().forEach(warning -> LOG.warn("{}", warning));
        List<String> results = sectionsToApply(next).stream()
                .map(section -> apply(section, next))
                .toList();
        String line = results.isEmpty() ? "the configuration has not changed" : String.join("; ", results);
        LOG.info("{}", line);
        return line;
    }

    private List<String> sectionsToApply(LoadedConfiguration next) {
        Stream<String> changed = Stream.concat(
                        next.sectionsThatDifferFrom(atStart).stream(), reloaded.keySet().stream())
                .filter(section -> next.sectionsThatDifferFrom(reloaded.getOrDefault(section, atStart))
                        .contains(section));
        return Stream.concat(changed, stopped.stream()).distinct().sorted().toList();
    }

    private String apply(String section, LoadedConfiguration next) {
        boolean wasStopped = stopped.remove(section);
        try {
            if (!daemon.reload(section, atStart.configuration().withReloadableFrom(next.configuration()))) {
                return section + " needs a restart";
            }
            reloaded.put(section, next);
            return section + " is reloaded";
        } catch (ReloadablePart.Stopped e) {
            stopped.add(section);
            return section + " is off until the next reload: " + Messages.why(e);
        } catch (IOException e) {
            return section + (wasStopped ? " runs with its old settings: " : " stays as it was: ") + Messages.why(e);
        }
    }
}
