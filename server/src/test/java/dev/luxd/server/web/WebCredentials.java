package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;

/** The files that the {@code web} section names. */
public final class WebCredentials {
    static final String PASSWORD = "grüne Lampe:7";
    /** Made by Python's hashlib.pbkdf2_hmac, with few rounds so that tests are quick. */
    static final String HASH = "$pbkdf2-sha512$i=1000$MDEyMzQ1Njc4OWFiY2RlZg$"
            + "GcmYv8M0ktWcApFegDP6d5uvI3o3e2cMcB6MdhFWWxz4WbF0Q5zX0fyzCei8bhNftummGuVt2dmaeLToHmLr5Q";

    public static final String EC_KEY = "openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out web.key";

    private WebCredentials() {}

    public static Path passwordFile(Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("web.password"), HASH + "\n");
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    }

    /** Runs a command that writes {@code web.key}, and signs {@code web.crt} for board.test and 127.0.0.1 with it. */
    public static void certificate(Path folder, String keyCommand) throws IOException, InterruptedException {
        Program.need("openssl");
        String output = Program.run(
                folder,
                "sh",
                "-c",
                keyCommand + " && chmod 600 web.key && openssl req -x509 -key web.key -subj /CN=board -days 2"
                        + " -addext subjectAltName=DNS:board.test,IP:127.0.0.1 -out web.crt");
        assertThat(folder.resolve("web.crt")).as(output).exists();
    }

    static String basic(String password) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString(("anyone:" + password).getBytes(UTF_8));
    }
}
