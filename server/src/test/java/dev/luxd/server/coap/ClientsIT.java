package dev.luxd.server.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import dev.luxd.server.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.eclipse.californium.scandium.dtls.AlertMessage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The life of a client's key: made, pasted, used and taken away. */
class ClientsIT {
    @TempDir
    Path folder;

    @Test
    void whatKeygenPrintsWorksWhenPasted() throws Exception {
        Libcoap gnutls = Libcoap.of("gnutls");
        String pair = keygen("panel", "--rpk", "--dir", "it's: here");
        String shared = keygen("007", "--role", "write");
        String key = Files.readString(folder.resolve("007.key")).strip();
        assertThat(shared).doesNotContain(key);
        for (String secret : List.of("007.key", "it's: here/panel.key", "it's: here/server.key")) {
            assertThat(Files.getPosixFilePermissions(folder.resolve(secret)))
                    .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        }
        String pasted = pair.substring(pair.indexOf("dtls:\n")) + shared.substring(shared.indexOf("    - {"));
        List<String> command = new ArrayList<>(Jar.command(folder, "luxd", TestServer.ONE_SENSOR + pasted));
        command.addAll(List.of("--dtls-port", "0"));

        try (Program server = new Program(folder, Map.of(), command)) {
            String uri = Jar.uri(server, "coaps", "127.0.0.1") + "/sensors/s/exposure";
            Libcoap panel = gnutls.with("-M", "it's: here/panel.key");
            assertThat(Libcoap.run(folder, gnutls.key("007", key).put(uri, "16ms")))
                    .isEqualTo("0.016");
            assertThat(Libcoap.run(folder, panel.text(uri))).isEqualTo("0.016");
            assertThat(Libcoap.run(folder, panel.put(uri, "32ms"))).startsWith("4.03");
            assertThat(server.output()).doesNotContain("warning", key);
        }
    }

    @Test
    void aRemovedClientLosesItsConnectionAndItsObservation() throws Exception {
        Keys.secret(folder.resolve("admin.key"), Keys.ADMIN);
        String admin =
                TestServer.ONE_SENSOR + "dtls:\n  port: 0\n  clients:\n  - {identity: admin, psk-file: admin.key}\n";
        try (Program server = Jar.serve(folder, admin + "  - {identity: panel, psk: \"" + Keys.PANEL + "\"}\n");
                RawClient local = server.client();
                SecureClient leaving = SecureClient.shared(Jar.dtls(server), "panel", Keys.PANEL);
                SecureClient staying = SecureClient.shared(Jar.dtls(server), "admin", Keys.ADMIN)) {
            leaving.ask(Packet.observe("/sensors/s/als"));
            staying.ask(Packet.observe("/sensors/s/als"));
            awaitObservers(local, 2);

            Files.writeString(folder.resolve("luxd.yaml"), admin);
            assertThat(leaving.alert()).isEqualTo(AlertMessage.AlertDescription.CLOSE_NOTIFY);
            awaitObservers(local, 1);
            leaving.tell(Packet.get("/status"));
            server.awaitOutput("failed: no client with a pre-shared key has the identity 'panel'");
            assertThat(staying.ask(Packet.get("/status")).code()).isEqualTo("2.05");
            assertThat(local.json("/status").path("handshakes").asInt())
                    .as("the other's connection is untouched")
                    .isEqualTo(2);

            Files.delete(folder.resolve("admin.key"));
            assertThat(staying.alert()).isEqualTo(AlertMessage.AlertDescription.CLOSE_NOTIFY);
            awaitObservers(local, 0);
            staying.tell(Packet.get("/status"));
            server.awaitOutput("failed: no client with a pre-shared key has the identity 'admin'");
            assertThat(server.output())
                    .contains("DTLS clients now: []")
                    .doesNotContain(Keys.ADMIN, Keys.PANEL, "internal error");
        }
    }

    private static void awaitObservers(RawClient local, int count) {
        await().until(() -> local.json("/status").path("observers").asInt() == count);
    }

    private String keygen(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(Program.luxd("keygen"));
        command.addAll(List.of(arguments));
        try (Program keygen = new Program(folder, Map.of(), command)) {
            assertThat(keygen.exitStatus()).as(keygen.output()).isZero();
            return keygen.output();
        }
    }
}
