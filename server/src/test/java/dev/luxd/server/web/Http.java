package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One HTTP connection, which sends exactly what a test gives it. */
final class Http implements AutoCloseable {
    record Answer(int status, String head, String body) {}

    private final Socket socket = new Socket();
    private final BufferedReader in;

    Http(URI server) throws IOException {
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout(30_000);
        socket.connect(new InetSocketAddress(server.getHost(), server.getPort()));
        in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    /** A request such as {@code GET /}, on a connection of its own. It has a Host unless the headers give one. */
    static Answer ask(URI server, String request, String body, String... headers) throws IOException {
        List<String> lines = new ArrayList<>(List.of(request + " HTTP/1.1", "Connection: close"));
        lines.addAll(List.of(headers));
        for (String usual :
                List.of("Host: " + server.getAuthority(), "Content-Length: " + body.getBytes(UTF_8).length)) {
            if (lines.stream().noneMatch(line -> line.startsWith(usual.split(" ", 2)[0]))) {
                lines.add(usual);
            }
        }
        try (Http http = new Http(server)) {
            String all =
                    http.send(String.join("\r\n", lines) + "\r\n\r\n" + body).rest();
            if (all.isEmpty()) {
                throw new IOException("closed with no answer");
            }
            String[] parts = all.split("\r\n\r\n", 2);
            return new Answer(Integer.parseInt(all.substring(9, 12)), parts[0].toLowerCase(Locale.ROOT), parts[1]);
        }
    }

    static Answer get(URI server, String path, String... headers) throws IOException {
        return ask(server, "GET " + path, "", headers);
    }

    static Answer put(URI server, String path, String json) throws IOException {
        return ask(server, "PUT /api/v1" + path, json, "Content-Type: application/json");
    }

    /** By HTTP/1.0, whose answer has no chunks. */
    static Http events(URI server) throws IOException {
        return new Http(server).send("GET /events HTTP/1.0\r\n\r\n");
    }

    Http send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return this;
    }

    String line() throws IOException {
        return in.readLine();
    }

    /** The data of the first of the next thousand lines that holds all these words. */
    JsonNode event(String... words) throws IOException {
        String found = in.lines()
                .limit(1000)
                .filter(line -> line.startsWith("data: ") && Stream.of(words).allMatch(line::contains))
                .findFirst()
                .orElseThrow();
        return new ObjectMapper().readTree(found.substring("data: ".length()));
    }

    /** All that comes until the server closes. */
    String rest() throws IOException {
        StringWriter text = new StringWriter();
        in.transferTo(text);
        return text.toString();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
