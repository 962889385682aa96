package dev.luxd.server.cli.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.luxd.server.Namespaces;
import dev.luxd.server.Program;
import dev.luxd.server.TestServer;
import dev.luxd.server.cli.CommandRun;
import dev.luxd.server.config.DemoConfiguration;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged client, as a shell runs it. */
class ClientIT {
    @TempDir
    Path folder;

    @Test
    void everyCommandOfTheBannerWorksAndNoneShowsTheKey() throws Exception {
        Program.need("coap-client-openssl");
        Path state = folder.resolve("it's here");
        try (Program server = new Program(
                folder,
                Map.of(),
                Program.luxd(
                        "serve",
                        "--simulate",
                        "--port",
                        "0",
                        "--dtls-port",
                        "0",
                        "--web-port",
                        "0",
                        "--state-dir",
                        state.toString()))) {
            server.awaitOutput("/interval\n");
            String key = Files.readString(DemoConfiguration.keyFile(state)).strip();
            assertThat(server.output()).doesNotContain(key);
            List<String> commands = server.output()
                    .lines()
                    .filter(line -> line.matches("  (luxd|coap-client).*"))
                    .toList();
            assertThat(commands).hasSize(6);
            assertThat(shell(Map.of(), String.join("\n", commands)))
                    .contains("luxd.als", "bandwidth", " lx  cct ", "1200 lx", "interval  0.5 s", "\n0.75");

            // A watch ends when its reader does.
            String watch = "luxd watch --json --identity demo localhost:" + server.port("coaps")
                    + "/sensors/vd6283/als | head -1";
            assertThat(shell(Map.of("LUXD_PSK", key), watch)).startsWith("{").hasLineCount(1);
        }
        assertThat(folder).isDirectoryNotContaining("glob:**.properties");
    }

    @Test
    void outputThatCannotBeWrittenIsAFailureButAClosedPipeIsNot() throws Exception {
        assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
        try (TestServer server = new TestServer(folder, TestServer.ONE_SENSOR)) {
            String script = """
                    set +e
                    for command in get watch; do luxd $command $URI >/dev/full; echo $?; done
                    luxd watch $URI | true; echo ${PIPESTATUS[0]}
                    """;
            assertThat(shell(Map.of("URI", server.uri("coap") + "/sensors/s/als", "LC_ALL", "C"), script))
                    .isEqualTo("luxd: cannot write the output: No space left on device\n1\n".repeat(2) + "0\n");
        }
    }

    @Test
    void bashCompletesCommandsAndOptions() throws Exception {
        assertThat(shell(Map.of(), """
                        set +e
                        source <(luxd completion)
                        compopt() { :; }  # Works only at a terminal.
                        offer() { COMP_LINE=$*; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _complete_luxd; echo "${COMPREPLY[@]}"; }
                        offer luxd wa
                        offer luxd watch --pm
                        """)).isEqualTo("watch\n--pmin --pmax\n");
    }

    @Test
    void discoverFindsAServerByMulticast() throws Exception {
        Files.writeString(
                folder.resolve("luxd.yaml"),
                TestServer.ONE_SENSOR + "state-dir: state\ncoap: {bind: all, message-size: 200}\n");
        try (Namespaces cable = new Namespaces(folder)) {
            cable.server().start(Program.luxd("serve", "--config", "luxd.yaml")).port("coap");
            Program miss = cable.client().start(Program.luxd("discover", "--filter", "rt=nothing"));
            assertThat(cable.client().run(Program.luxd("discover", "--wait", "4s")))
                    .contains("coap://192.0.2.1/simulation ", "coap://[fe80::1%");
            assertThat(miss.exitStatus()).isEqualTo(CommandRun.FAILED);
            assertThat(miss.output()).contains("no server answered with such a link");
        }
    }

    private String shell(Map<String, String> environment, String script) throws Exception {
        Program.need("bash");
        String luxd = Program.luxd().stream().collect(Collectors.joining("' '", "luxd() { '", "' \"$@\"; }\n"));
        try (Program bash = new Program(folder, environment, List.of("bash", "-ec", luxd + script))) {
            assertThat(bash.exitStatus()).as(bash.output()).isZero();
            return bash.output();
        }
    }
}
