package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator does with the packaged server. */
class OperationIT {
    @TempDir
    Path folder;

    @Test
    void survivesADamagedStateFileAndSighupAndSaysThatRangingIsOff() throws Exception {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR + "state-dir: .\n");
        Files.writeString(folder.resolve("state.json"), "");
        CommandRun check = new CommandRun("check " + file);
        assertThat(check.status()).isZero();
        assertThat(check.err()).contains("state.json is damaged");

        try (Program server = new Program(folder, Map.of(), Program.luxd("serve", "luxd.yaml", "--port", "0"))) {
            String uri = "coap://127.0.0.1:" + server.port("coap");
            assertThat(server.output()).contains("is kept as state-damaged-");
            assertThat(CommandRun.ok("get " + uri + "/status")).containsPattern("state_error .*is damaged");

            Files.writeString(file, TestServer.ONE_SENSOR + "state-dir: .\nhistory: {}\n");
            Program.run(folder, "sh", "-c", "kill -HUP " + server.pid());
            server.awaitOutput("history needs a restart");

            CommandRun set = new CommandRun("set " + uri + "/sensors/s/exposure 100ms");
            assertThat(set.status()).isZero();
            assertThat(set.err()).contains("ranging is now off", "luxd set " + uri + "/sensors/s/auto on");
            server.awaitOutput("s has automatic ranging off");
            CommandRun other = new CommandRun("set " + uri + "/sensors/s/settings interval=1s");
            assertThat(other.status()).isZero();
            assertThat(other.err()).isEmpty();
        }
    }

    @Test
    void aHangupDuringTheStartIsCarriedOutAfterIt() throws Exception {
        // The server waits at this pipe until it has been written.
        Path state = Files.createDirectory(folder.resolve("state")).resolve("state.json");
        Program.run(folder, "mkfifo", state.toString());
        Path file = Files.writeString(folder.resolve("luxd.yaml"), TestServer.ONE_SENSOR);
        List<String> command = Program.luxd(
                "serve",
                file.toString(),
                "--port",
                "0",
                "--state-dir",
                state.getParent().toString());
        try (Program server = new Program(folder, Map.of(), command)) {
            assertTimeoutPreemptively(Duration.ofMinutes(1), () -> {
                try (Writer content = Files.newBufferedWriter(state)) {
                    Program.run(folder, "sh", "-c", "kill -HUP " + server.pid());
                    content.write("{\"version\": 1, \"sensors\": {}}");
                }
            });
            server.awaitOutput("the configuration has not changed");
        }
    }

    @Test
    void rootIsToldOfKeysThatTheServiceCannotRead() throws Exception {
        assumeTrue("root".equals(System.getProperty("user.name")), "needs root");
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path file = folder.resolve("luxd.yaml");
        Files.writeString(file, TestServer.ONE_SENSOR + CommandRun.ok("keygen a --dir " + folder));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
        CommandRun check = new CommandRun("check --user nobody " + file);
        assertThat(check.status()).isEqualTo(CommandRun.USAGE);
        assertThat(check.err()).contains("the user nobody cannot read " + folder.resolve("a.key"), "chown nobody");

        Files.writeString(file, TestServer.ONE_SENSOR + CommandRun.ok("keygen b --rpk --user nobody --dir " + folder));
        assertThat(CommandRun.ok("check --user nobody " + file)).startsWith("valid");
    }

    @Test
    void helpTakesACommand() {
        assertThat(CommandRun.ok("help get")).isEqualTo(CommandRun.ok("get --help"));
        assertThat(CommandRun.ok("help")).contains("serve", "history");
    }
}
