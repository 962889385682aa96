package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Optional;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.MessageConstraintException;
import org.apache.hc.core5.http.RequestHeaderFieldsTooLargeException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpServerConnection;
import org.apache.hc.core5.http.impl.io.DefaultHttpRequestParserFactory;
import org.apache.hc.core5.http.impl.io.SocketHolder;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;

/** HTTP/1.1 on one accepted socket, with or without TLS. HttpCore parses and frames the messages. */
final class HttpConnection {
    /** The first byte of every TLS handshake, and of no HTTP request. */
    private static final int TLS_HANDSHAKE = 0x16;

    /** Headers and body together. HttpCore bounds only each line and their number, which allows far more. */
    private static final int MAX_REQUEST_SIZE = 64 * 1024;

    private static final Http1Config LIMITS = Http1Config.custom()
            .setMaxLineLength(32 * 1024)
            .setMaxHeaderCount(200)
            .build();

    private final Socket socket;
    private final RequestInput input;
    private final Messages messages;

    private HttpConnection(Socket socket, int consumedByte) throws IOException {
        this.socket = socket;
        this.input = new RequestInput(socket.getInputStream(), consumedByte);
        this.messages = new Messages(socket, input);
    }

    /** Waits for the first byte, which tells TLS from plain HTTP. Empty if the peer has gone, or wants TLS and there is none. */
    static Optional<HttpConnection> open(Socket socket, Optional<SSLSocketFactory> tls) throws IOException {
        socket.setTcpNoDelay(true);
        int first = socket.getInputStream().read();
        if (first != TLS_HANDSHAKE) {
            return first < 0 ? Optional.empty() : Optional.of(new HttpConnection(socket, first));
        } else if (tls.isEmpty()) {
            return Optional.empty();
        }
        InputStream consumed = new ByteArrayInputStream(new byte[] {TLS_HANDSHAKE});
        return Optional.of(new HttpConnection(tls.get().createSocket(socket, consumed, true), -1));
    }

    InetAddress source() {
        return socket.getInetAddress();
    }

    boolean isEncrypted() {
        return socket instanceof SSLSocket;
    }

    /** Waits for the next request's headers. Empty if the peer has gone, or has been told that it sent no valid request. */
    Optional<ClassicHttpRequest> receive() throws IOException {
        input.allowance = MAX_REQUEST_SIZE;
        try {
            ClassicHttpRequest request = messages.receiveRequestHeader();
            if (request != null) {
                messages.receiveRequestEntity(request);
            }
            return Optional.ofNullable(request);
        } catch (MessageConstraintException | RequestHeaderFieldsTooLargeException e) {
            reject(431, "the request's headers are too large");
        } catch (HttpException e) {
            reject(400, "this is not a valid HTTP/1.1 request");
        }
        return Optional.empty();
    }

    /** Sends the headers, and the entity if there is one. */
    void send(ClassicHttpResponse response) throws IOException {
        try {
            messages.sendResponseHeader(response);
            messages.sendResponseEntity(response);
            messages.flush();
        } catch (HttpException e) {
            throw new IllegalStateException(e);
        }
    }

    /** For a body that ends with the connection. */
    OutputStream output() throws IOException {
        return new BufferedOutputStream(socket.getOutputStream());
    }

    /** Waits for the peer to close first: closing with input unread would reset the connection, and could lose the answer. */
    void finish() throws IOException {
        if (!socket.isClosed()) {
            socket.shutdownOutput();
            input.allowance = MAX_REQUEST_SIZE;
            input.transferTo(OutputStream.nullOutputStream());
        }
    }

    private void reject(int status, String reason) throws IOException {
        byte[] body = (reason + "\n").getBytes(UTF_8);
        ClassicHttpResponse response = new BasicClassicHttpResponse(status);
        response.setHeader("Content-Type", HttpCall.TEXT);
        response.setHeader("Content-Length", body.length);
        response.setHeader("Connection", "close");
        response.setEntity(new ByteArrayEntity(body, null));
        send(response);
    }

    /** HttpCore's connection, made to read from a given stream. */
    private static final class Messages extends DefaultBHttpServerConnection {
        Messages(Socket socket, InputStream input) throws IOException {
            super(null, LIMITS, null, null, null, null, new DefaultHttpRequestParserFactory(LIMITS), null);
            bind(new SocketHolder(socket) {
                @Override
                protected InputStream getInputStream(Socket unused) {
                    return input;
                }
            });
        }
    }

    /** The socket's input, with the byte that was looked at put back, and an allowance of bytes. */
    private static final class RequestInput extends InputStream {
        private final InputStream in;
        private int consumedByte;
        private int allowance;

        /** @param consumedByte negative for none */
        RequestInput(InputStream in, int consumedByte) {
            this.in = in;
            this.consumedByte = consumedByte;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            if (allowance <= 0) {
                throw new MessageConstraintException("the request is too large");
            } else if (consumedByte >= 0 && length > 0) {
                buffer[offset] = (byte) consumedByte;
                consumedByte = -1;
                return 1;
            }
            int count = in.read(buffer, offset, length);
            allowance -= Math.max(0, count);
            return count;
        }
    }
}
