package dev.luxd.server.config;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Chip;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.access.DtlsClient;
import dev.luxd.server.access.Limits;
import dev.luxd.server.access.Role;
import dev.luxd.server.access.WriteRule;
import dev.luxd.server.config.Configuration.Bind;
import dev.luxd.server.keys.KeyFileGenerator;
import dev.luxd.server.keys.KeyFileReader;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The configuration of {@code --simulate}: the catalog's first chip, simulated, with DTLS, the web page and history, on loopback. */
public final class DemoConfiguration {
    /** The DTLS identity, which may write. */
    public static final String IDENTITY = "demo";

    private DemoConfiguration() {}

    /** Where the key of {@link #IDENTITY} is kept. */
    public static Path keyFile(Path stateDir) {
        return stateDir.resolve(IDENTITY + ".key");
    }

    /** Makes the key on first use. */
    public static Configuration configuration(CommandLineOverrides overrides) throws IOException {
        // A separate folder, so that settings made in the demo never reach a real sensor of the same name.
        Path stateDir = overrides
                .stateDir()
                .orElseGet(() -> HostDefaults.stateFolder().resolve("simulated"))
                .toAbsolutePath();
        Path keyFile = keyFile(stateDir);
        if (!Files.exists(keyFile)) {
            try {
                Files.createDirectories(stateDir);
                KeyFileGenerator.sharedKey(keyFile);
            } catch (IOException e) {
                throw new IOException(
                        "cannot write to " + stateDir + ": " + Messages.why(e)
                                + "; name another folder with --state-dir",
                        e);
            }
        }
        byte[] key = KeyFileReader.sharedKey(keyFile);
        if (key.length == 0) {
            throw new IOException(keyFile + " is empty; remove it to get a new key");
        }
        Chip chip = Chips.all().get(0);

        return new Configuration(
                HostDefaults.name(),
                stateDir,
                new Configuration.Coap(
                        new Bind.Loopback(),
                        OptionalInt.of(overrides.port().orElse(ConfigFile.COAP_PORT)),
                        WriteRule.LOOPBACK,
                        List.of(),
                        ConfigFile.MESSAGE_SIZE,
                        false,
                        false,
                        false),
                Optional.of(new Configuration.Dtls(
                        overrides.dtlsPort().orElse(ConfigFile.DTLS_PORT),
                        Optional.empty(),
                        List.of(new DtlsClient(IDENTITY, Role.WRITE, DtlsClient.SharedKey.of(key))))),
                Optional.of(Configuration.Web.onLoopback(overrides.webPort().orElse(ConfigFile.WEB_PORT))),
                Optional.empty(),
                Optional.of(Configuration.History.defaults(ZoneId.systemDefault())),
                Optional.empty(),
                Limits.DEFAULT,
                Optional.empty(),
                List.of(new SensorConfig(
                        chip.name(),
                        Optional.empty(),
                        new SensorSource.Simulator(chip, 0, true, true),
                        new SensorSettings(chip),
                        Values.NONE,
                        Optional.empty(),
                        Optional.of(SensorsSection.DEFAULT_FLICKER_PERIOD),
                        Optional.empty())),
                Optional.of(Configuration.Simulation.DEFAULT),
                List.of());
    }
}
