package dev.luxd.server.push;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.luxd.server.Program;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A real time-series database, with every port on loopback. It keeps its data and its port when it is started again. */
final class Engine implements AutoCloseable {
    final String url;
    private final Path folder;
    private final List<String> command;
    private Program program;

    private Engine(Path folder, String address, String... command) throws IOException {
        Program.need(command[0]);
        this.url = "http://" + address;
        this.folder = folder;
        this.command = List.of(command);
        start();
    }

    static Engine influxDb(Path folder) throws IOException {
        String address = freeAddress();
        Files.writeString(folder.resolve("influxdb.conf"), """
                reporting-enabled = false
                bind-address = "127.0.0.1:0"
                [meta]
                dir = "%1$s/meta"
                [data]
                dir = "%1$s/data"
                wal-dir = "%1$s/wal"
                [monitor]
                store-enabled = false
                [http]
                bind-address = "%2$s"
                auth-enabled = true
                """.formatted(folder, address));
        return new Engine(folder, address, "influxd", "-config", "influxdb.conf");
    }

    /** It has one port, and no usage reporting. */
    static Engine victoriaMetrics(Path folder) throws IOException {
        String address = freeAddress();
        return new Engine(
                folder,
                address,
                "victoria-metrics",
                "-httpListenAddr=" + address,
                "-storageDataPath=data",
                "-memory.allowedBytes=64MB");
    }

    private static String freeAddress() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return "127.0.0.1:" + socket.getLocalPort();
        }
    }

    void start() throws IOException {
        program = new Program(folder, Map.of(), command);
        await().atMost(Duration.ofSeconds(60)).ignoreExceptions().until(() -> ask("GET", "/ping") != null);
    }

    void stop() throws IOException, InterruptedException {
        program.terminate();
        program.exitStatus();
    }

    String ask(String method, String path) throws IOException {
        return fetch(method, url + path);
    }

    static String fetch(String method, String url) throws IOException {
        HttpURLConnection http = (HttpURLConnection) URI.create(url).toURL().openConnection();
        http.setRequestMethod(method);
        http.setReadTimeout(60_000);
        http.setRequestProperty("Accept", url.contains("/query") ? "text/csv" : "*/*");
        http.setRequestProperty("Connection", "close");
        try (InputStream body = http.getInputStream()) {
            return new String(body.readAllBytes(), UTF_8);
        }
    }

    @Override
    public void close() throws InterruptedException {
        program.close();
    }
}
