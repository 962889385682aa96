package dev.luxd.server.cli;

import dev.luxd.server.access.Role;
import dev.luxd.server.keys.KeyFileGenerator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "keygen",
        description = "Makes a DTLS key for a client, and prints the configuration for it. No file is replaced.")
final class KeygenCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "IDENTITY", arity = "0..1", description = "The client's name; default: ${DEFAULT-VALUE}.")
    String identity = "client";

    @Option(names = "--role", paramLabel = "ROLE", description = "read (the default) or write.")
    Role role = Role.READ;

    @Option(
            names = "--rpk",
            description =
                    "Make a raw public key pair, and one for the server if it has none, in place of a pre-shared key.")
    boolean rpk;

    @Option(names = "--dir", paramLabel = "FOLDER", description = "Where to write; default: the current folder.")
    Path folder = Path.of("");

    @Option(
            names = "--user",
            paramLabel = "NAME",
            description = "As root: the user to give the server's files to; default in /etc/luxd: luxd.")
    @Nullable
    String user;

    @Override
    public Integer call() throws IOException {
        if (!identity.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,62}") || identity.equals("server")) {
            throw new ParameterException(
                    spec.commandLine(),
                    "The identity names its files: use letters, digits, . _ and -, and not 'server'.");
        }
        Optional<ServiceUser> service = ServiceUser.choose(user, folder);
        Files.createDirectories(folder.toAbsolutePath());
        List<String> lines = new ArrayList<>(List.of("dtls:"));
        Path keyFile = file(identity + ".key");
        if (rpk) {
            if (!Files.exists(file("server.key"))) {
                KeyFileGenerator.keyPair(file("server.key"), file("server.pub"));
            }
            KeyFileGenerator.keyPair(keyFile, file(identity + ".pub"));
            lines.add("  key: " + yamlString(file("server.key")));
        } else {
            KeyFileGenerator.sharedKey(keyFile);
        }
        ServiceUser.handOver(
                service,
                rpk ? List.of(file("server.key"), file(identity + ".pub")) : List.of(keyFile),
                spec.commandLine().getErr());
        lines.add("  clients:");
        lines.add("    - {identity: %s, %s, role: %s}"
                .formatted(
                        yamlString(identity),
                        rpk ? "public-key: " + yamlString(file(identity + ".pub")) : "psk-file: " + yamlString(keyFile),
                        role.name().toLowerCase(Locale.ROOT)));
        spec.commandLine()
                .getErr()
                .println("Give the client " + keyFile
                        + (rpk && Files.exists(file("server.pub")) ? " and " + file("server.pub") : "")
                        + ".\nAdd this to the configuration, or only the lines that its dtls section lacks:");
        lines.forEach(spec.commandLine().getOut()::println);
        return 0;
    }

    private Path file(String name) {
        return folder.resolve(name).toAbsolutePath().normalize();
    }

    static String yamlString(Object text) {
        return "'" + text.toString().replace("'", "''") + "'";
    }
}
