package dev.luxd.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Two hosts on one cable and on nothing else: network namespaces joined by a veth pair, which is
 * {@code eth0} on both. They have the addresses 192.0.2.N/24, 2001:db8::N/64 and fe80::N/64, where N is
 * 1 for the server and 2 for the client, and their default routes lead onto the cable.
 */
public final class Namespaces implements AutoCloseable {
    private final Path folder;
    private final List<Program> programs = new ArrayList<>();
    private final Host server;
    private final Host client;

    /** Skips the calling test where namespaces cannot be made. Programs run in the folder. */
    public Namespaces(Path folder) throws IOException, InterruptedException {
        Program.need("ip");
        assumeTrue(System.getProperty("user.name").equals("root"), "needs root, to make network namespaces");
        this.folder = folder;
        String name = "luxd-" + UUID.randomUUID();
        server = new Host(name + "-server");
        client = new Host(name + "-client");
        String refusal = Program.run(folder, "ip", "netns", "add", server.name);
        assumeTrue(refusal.isEmpty(), "needs network namespaces: " + refusal);
        try {
            Program.run(folder, "ip", "netns", "add", client.name);
            server.sh("ip link add eth0 type veth peer name eth0 netns " + client.name);
            server.configure(1);
            client.configure(2);
            server.awaitCarrier();
            client.awaitCarrier();
        } catch (IOException | RuntimeException | AssertionError e) {
            close();
            throw e;
        }
    }

    public Host server() {
        return server;
    }

    public Host client() {
        return client;
    }

    /** Kills what was started inside, and removes both. */
    @Override
    public void close() throws IOException, InterruptedException {
        for (Program program : programs) {
            program.close();
        }
        Program.run(folder, "ip", "netns", "delete", server.name);
        Program.run(folder, "ip", "netns", "delete", client.name);
    }

    /** One end of the cable. */
    public final class Host {
        private final String name;

        private Host(String name) {
            this.name = name;
        }

        /** Starts a program, which is killed with the namespaces at the latest. */
        public Program start(List<String> command) throws IOException {
            Program program = new Program(
                    folder,
                    Map.of(),
                    Stream.concat(Stream.of("ip", "netns", "exec", name), command.stream())
                            .toList());
            programs.add(program);
            return program;
        }

        /** Runs a command to its end, and gives what it printed. */
        public String run(List<String> command) throws IOException, InterruptedException {
            Program program = start(command);
            program.exitStatus();
            return program.output();
        }

        /** Runs shell commands that must all succeed, and gives what they printed. */
        public String sh(String script) throws IOException, InterruptedException {
            Program shell = start(List.of("sh", "-ec", script));
            assertThat(shell.exitStatus()).as("%s: %s", script, shell.output()).isZero();
            return shell.output();
        }

        private void configure(int number) throws IOException, InterruptedException {
            sh("""
                    ip link set lo up
                    ip link set eth0 addrgenmode none
                    ip address add 192.0.2.N/24 dev eth0
                    ip address add 2001:db8::N/64 dev eth0 nodad
                    ip address add fe80::N/64 dev eth0 nodad
                    ip link set eth0 up
                    ip route add default dev eth0
                    ip -6 route add default dev eth0
                    """.replace("N", Integer.toString(number)));
        }

        private void awaitCarrier() {
            await().pollDelay(Duration.ZERO).until(() -> sh("ip link show eth0").contains("state UP"));
        }
    }
}
