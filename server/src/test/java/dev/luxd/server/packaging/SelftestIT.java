package dev.luxd.server.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code luxd selftest} on the independent fake chip. */
class SelftestIT {
    private static final String CONFIG = "{state-dir: state, coap: {port: 0}, sensors: {desk: {chip: vd6283, bus: 1}}}";

    @TempDir
    Path folder;

    /** The three run at once, since each mostly waits for its exposures. */
    @Test
    void passesAGoodChipAndCatchesGainsAndAClockThatAreOff() throws Exception {
        try (Program good = selftest("good", "noise 0.25");
                Program gains = selftest("gains", "gains 1");
                Program clock = selftest("clock", "clock 1.05")) {
            assertThat(good.exitStatus()).as(good.output()).isZero();
            assertThat(good.output()).contains("desk (vd6283)", "uid ", "No problem was found. Absolute");
            // The fake's calibration bytes correct an error that its counts do not have.
            assertThat(good.output()).containsPattern("gains +note .*the factory's correction sets them");
            assertThat(List.of(gains.exitStatus(), clock.exitStatus())).containsOnly(1);
            assertThat(problems(gains)).containsExactly("gains");
            assertThat(problems(clock)).containsExactly("clock");
        }
    }

    @Test
    void leavesTheChipOfARunningServerAlone() throws Exception {
        Files.writeString(folder.resolve("luxd.yaml"), CONFIG.replace("bus: 1", "bus: simulated"));
        try (Program server = new Program(folder, Map.of(), Program.luxd("serve", "--config", "luxd.yaml"));
                Program selftest = startOnceUp(server)) {
            assertThat(selftest.exitStatus()).isOne();
            assertThat(selftest.output()).contains("stop it first");
        }
    }

    private Program startOnceUp(Program server) throws IOException {
        server.port("coap");
        return new Program(folder, Map.of(), Program.luxd("selftest", "--config", "luxd.yaml"));
    }

    private Program selftest(String name, String imperfection) throws Exception {
        Path own = Files.createDirectory(folder.resolve(name));
        FakeChip chip = FakeChip.compile(own);
        chip.scene("khz 100", imperfection);
        Files.writeString(own.resolve("luxd.yaml"), CONFIG);
        return new Program(own, chip.environment(), Program.luxd("selftest", "--config", "luxd.yaml"));
    }

    private static List<String> problems(Program selftest) throws IOException {
        return selftest.output()
                .lines()
                .filter(line -> line.contains(" PROBLEM "))
                .map(line -> line.strip().split(" ")[0])
                .toList();
    }
}
