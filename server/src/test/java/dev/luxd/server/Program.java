package dev.luxd.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A child process, with its output and its errors in one file. Closing it kills it. */
public final class Program implements AutoCloseable {
    /** The repository; tests run in the module's folder. */
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private final Process process;
    private final Path log;

    /** Runs in a folder, which also takes the output. */
    public Program(Path folder, Map<String, String> environment, List<String> command) throws IOException {
        log = Files.createTempFile(folder, "output", ".log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
        process.getOutputStream().close();
    }

    /** The command that runs the packaged jar as the launcher does. */
    public static List<String> luxd(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + ROOT.resolve("config/jvm.options"),
                "-jar",
                ROOT.resolve("server/target/luxd.jar").toString()));
        command.addAll(List.of(arguments));
        return command;
    }

    /** Runs a command to its end, and gives what it printed. */
    public static String run(Path folder, String... command) throws IOException, InterruptedException {
        try (Program program = new Program(folder, Map.of(), List.of(command))) {
            program.exitStatus();
            return program.output();
        }
    }

    /** Skips the calling test where a program is not installed. */
    public static void need(String name) {
        assumeTrue(
                Stream.of((System.getenv("PATH") + ":/usr/sbin:/sbin").split(":"))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, name))),
                "needs the program " + name);
    }

    /** A file of the reference data; skips the calling test where that is not given. */
    public static Path reference(String name) {
        String folder = System.getProperty("luxd.reference", "");
        assumeTrue(!folder.isEmpty(), "needs the reference data: -Dluxd.reference=FOLDER");
        return Path.of(folder, name);
    }

    public String output() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    /** Waits until the output matches, and gives the match. */
    public Matcher awaitOutput(String regex) throws IOException {
        Pattern wanted = Pattern.compile(regex);
        await().pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(60))
                .until(() -> !process.isAlive() || wanted.matcher(output()).find());
        Matcher found = wanted.matcher(output());
        assertThat(found.find()).as("%s in: %s", regex, output()).isTrue();
        return found;
    }

    /** For a server: waits until it is up, and gives its first port of a scheme. */
    public int port(String scheme) throws IOException {
        return Integer.parseInt(awaitOutput("listening on " + Pattern.quote(scheme) + "://\\S+:(\\d+)/?\n")
                .group(1));
    }

    /** For a server: a plain client on loopback. */
    public RawClient client() throws IOException {
        return new RawClient(new InetSocketAddress("127.0.0.1", port("coap")));
    }

    public int exitStatus() throws InterruptedException, IOException {
        assertThat(process.waitFor(120, TimeUnit.SECONDS))
                .as("ended: %s", output())
                .isTrue();
        return process.exitValue();
    }

    public long pid() {
        return process.pid();
    }

    /** Sends SIGTERM. */
    public void terminate() {
        process.destroy();
    }

    @Override
    public void close() throws InterruptedException {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().waitFor();
    }
}
