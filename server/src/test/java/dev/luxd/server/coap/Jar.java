package dev.luxd.server.coap;

import dev.luxd.server.Program;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The packaged server, on free ports. */
final class Jar {
    /** One client, {@code admin}, who may write. */
    static final String ONE_KEY =
            "dtls: {port: 0, clients: [{identity: admin, psk: \"" + Keys.ADMIN + "\", role: write}]}\n";

    private Jar() {}

    /** Writes {@code NAME.yaml} into the folder, and gives the command that serves it. */
    static List<String> command(Path folder, String name, String yaml) throws IOException {
        Path file = folder.resolve(name + ".yaml");
        Keys.secret(file, yaml);
        return Program.luxd("serve", "--config", file.toString(), "--port", "0", "--state-dir", name + "-state");
    }

    static Program serve(Path folder, String yaml) throws IOException {
        return new Program(folder, Map.of(), command(folder, "luxd", yaml));
    }

    static InetSocketAddress dtls(Program server) throws IOException {
        return new InetSocketAddress("127.0.0.1", server.port("coaps"));
    }

    static String uri(Program server, String scheme, String host) throws IOException {
        return scheme + "://" + host + ":" + server.port(scheme);
    }
}
