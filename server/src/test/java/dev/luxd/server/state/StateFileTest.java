package dev.luxd.server.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StateFileTest {
    private static final Values SLOW = Values.NONE.with(SensorSettings.INTERVAL, 5);

    @TempDir
    Path folder;

    @Test
    void versionOneOpensWhole() throws IOException {
        Files.writeString(folder.resolve("state.json"), """
                {"version": 1, "sensors": {
                  "s/vd6283": {"auto": {"value": false}, "exposure": {"value": 0.2, "configured": 0.08}, "gain_red": {"value": 25}},
                  "gone/tsl4531": {"interval": {"value": 3}}}}
                """);
        Values restored = run(Values.NONE, SLOW);
        assertThat(restored.amount(Field.EXPOSURE)).isEqualTo(0.2);
        assertThat(restored.amount(Field.gain("red"))).isEqualTo(25);
        assertThat(restored.isOn(SensorSettings.AUTO)).isFalse();
        assertThat(folder.resolve("state.json")).content().contains("gone/tsl4531");
    }

    @Test
    void aStoredValueWinsUntilTheConfigurationIsEdited() throws IOException {
        Values two = Values.NONE.with(SensorSettings.INTERVAL, 2);
        run(two, SLOW);
        assertThat(run(two, Values.NONE).amount(SensorSettings.INTERVAL)).isEqualTo(5);
        assertThat(run(Values.NONE.with(SensorSettings.INTERVAL, 3), Values.NONE)
                        .amount(SensorSettings.INTERVAL))
                .isEqualTo(3);
        assertThat(run(two, Values.NONE).amount(SensorSettings.INTERVAL))
                .as("edited back")
                .isEqualTo(2);
    }

    @Test
    void anEditLeavesOtherStoredValuesAlone() throws IOException {
        run(Values.NONE, SLOW);
        assertThat(run(Values.NONE.with(Field.EXPOSURE, 0.2), Values.NONE).amount(SensorSettings.INTERVAL))
                .isEqualTo(5);
    }

    @Test
    void anEditedExposureWinsOverStoredRanging() throws IOException {
        Values first = Values.NONE.with(Field.EXPOSURE, 0.08);
        run(first, Values.NONE.with(SensorSettings.AUTO, true));
        assertThat(run(first, Values.NONE).isOn(SensorSettings.AUTO)).isTrue();
        assertThat(run(Values.NONE.with(Field.EXPOSURE, 0.2), Values.NONE).isOn(SensorSettings.AUTO))
                .isFalse();
    }

    @Test
    void theFileIsWrittenOnlyOnChange() throws IOException {
        run(SLOW, Values.NONE);
        assertThat(folder.resolve("state.json")).doesNotExist();
        run(Values.NONE, SLOW);
        Object written = Files.getAttribute(folder.resolve("state.json"), "lastModifiedTime");
        run(Values.NONE, SLOW);
        assertThat(Files.getAttribute(folder.resolve("state.json"), "lastModifiedTime"))
                .isEqualTo(written);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            ~~                                                                       | is damaged
            {"version": 1, "sensors": {"s/vd6283": {"exposure": {"val                | is damaged
            {"version": 1, "sensors": {"s/vd6283": {"exposure": {"value": "x"}}}}    | is damaged
            {"version": 1, "sensors": {"s/vd6283": {"exposure": {"value": 99}}}}     | impossible exposure
            {"version": 1, "sensors": {}} more                                       | is damaged
            """)
    void aDamagedFileIsSetAsideAndTheConfigurationIsServed(String content, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("state.json"), content);
        try (StateFile state = StateFile.open(folder)) {
            assertThat(state.restore(plan(SLOW)).amount(SensorSettings.INTERVAL))
                    .isEqualTo(5);
            assertThat(file).as("before the folder is claimed").hasContent(content);
            state.claim();
            assertThat(state.status().entries().values())
                    .singleElement()
                    .asString()
                    .contains(message, "state-damaged-");
            state.storeFor(plan(SLOW)).save(Values.NONE.with(SensorSettings.INTERVAL, 9));
        }
        assertThat(folder.toFile().listFiles((parent, name) -> name.startsWith("state-damaged-")))
                .singleElement()
                .satisfies(aside -> assertThat(aside).hasContent(content));
        assertThat(run(SLOW, Values.NONE).amount(SensorSettings.INTERVAL)).isEqualTo(9);
    }

    @Test
    void oneSensorsImpossibleValueCostsTheOthersNothing() throws IOException {
        Files.writeString(folder.resolve("state.json"), """
                {"version": 1, "sensors": {"s/vd6283": {"exposure": {"value": 99}}, "t/tsl4531": {"interval": {"value": 3}}}}
                """);
        run(Values.NONE, Values.NONE);
        assertThat(folder.resolve("state.json")).content().contains("t/tsl4531").doesNotContain("99");
    }

    @Test
    void aNewerFileIsRefusedAndLeftAlone() throws IOException {
        String content = "{\"version\": 2, \"sensors\": []}";
        Path file = Files.writeString(folder.resolve("state.json"), content);
        assertThatThrownBy(() -> run(Values.NONE, SLOW))
                .hasMessageContainingAll(file.toString(), "format version 2", "move");
        assertThat(file).hasContent(content);
    }

    @Test
    void aFileThatChangesUnderTheServerIsNotOverwritten() throws IOException {
        try (StateFile state = StateFile.open(folder)) {
            state.claim();
            Path file = Files.writeString(folder.resolve("state.json"), "{\"version\": 7}");
            assertThatThrownBy(() -> state.storeFor(plan(Values.NONE)).save(SLOW))
                    .hasMessageContaining("format version 7");
            assertThat(file).hasContent("{\"version\": 7}");
        }
    }

    @Test
    void aFailedWriteIsNotCarriedIntoTheNext() throws IOException {
        try (StateFile state = StateFile.open(folder)) {
            SettingsStore store = state.storeFor(plan(Values.NONE));
            Path obstacle = Files.createDirectories(folder.resolve("state.json.new/x"));
            assertThatThrownBy(() -> store.save(SLOW)).hasMessageContaining("cannot store settings in " + folder);
            Files.delete(obstacle);
            store.save(Values.NONE.with(SensorSettings.AUTO, false));
        }
        assertThat(run(Values.NONE, Values.NONE).amount(SensorSettings.INTERVAL))
                .isEqualTo(1);
    }

    /** Starts with a configuration and stores a change; gives the settings that it started with. */
    private Values run(Values configured, Values change) throws IOException {
        try (StateFile state = StateFile.open(folder)) {
            Values settings = state.restore(plan(configured));
            state.claim();
            if (!change.equals(Values.NONE)) {
                state.storeFor(plan(configured)).save(change);
            }
            return settings;
        }
    }

    private static SensorConfig plan(Values configured) {
        return new SensorConfig(
                "s",
                Optional.empty(),
                null,
                new SensorSettings(Chips.named("vd6283").orElseThrow()),
                configured,
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }
}
