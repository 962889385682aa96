package dev.luxd.server.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.exceptions.ConnectionClosedException;
import com.hivemq.client.mqtt.exceptions.MqttClientStateException;
import com.hivemq.client.mqtt.exceptions.MqttSessionExpiredException;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.message.auth.Mqtt5SimpleAuth;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import dev.luxd.server.config.MqttConfig;
import dev.luxd.server.keys.TrustedAuthorities;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a connection to the broker, and has it publish "offline" when that ends. Each attempt has a new client, so that
 * nothing of a lost connection is sent late. All but {@link #start} and {@link #close} must be called on the MQTT thread.
 */
final class BrokerConnection implements AutoCloseable {
    /** The broker withholds larger packets. One that sends them all the same is disconnected. */
    static final int MAX_PACKET_SIZE = 4096;

    private static final int MAX_INCOMING_IN_FLIGHT = 16;
    private static final Duration LOGIN_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration GOODBYE_TIMEOUT = Duration.ofSeconds(1);

    private final MqttConfig.Broker broker;
    private final String statusTopic;
    private final Duration keepAlive;
    private final MqttThread thread;
    private final Outbox outbox;
    private final MqttStatus status;
    private final Backoff backoff = new Backoff(new Random());
    private Runnable onConnect = () -> {};
    private @Nullable Mqtt5AsyncClient connected;
    private long connectedAtNanos;
    private volatile boolean closed;

    /** A silent broker is given up after at most twice the keep-alive time. */
    BrokerConnection(
            MqttConfig.Broker broker,
            String statusTopic,
            Duration keepAlive,
            MqttThread thread,
            Outbox outbox,
            MqttStatus status) {
        this.broker = broker;
        this.statusTopic = statusTopic;
        this.keepAlive = keepAlive;
        this.thread = thread;
        this.outbox = outbox;
        this.status = status;
    }

    /** Returns at once. The action runs on each new connection, and must subscribe and publish everything again. */
    void start(Runnable action) {
        thread.execute(() -> {
            onConnect = action;
            connect();
        });
    }

    /** Subscribes for as long as this connection lasts. A message keeps the retain flag that its sender gave it. */
    void subscribe(String filter, Consumer<Mqtt5Publish> receiver) {
        if (connected == null) {
            return;
        }
        Future<?> unused = connected
                .subscribeWith()
                .topicFilter(filter)
                .qos(MqttQos.AT_LEAST_ONCE)
                .retainAsPublished(true)
                .callback(message -> thread.run(() -> receiver.accept(message)))
                .send()
                .handle((granted, failure) -> isAnswer(failure, "cannot subscribe to " + filter));
    }

    private void connect() {
        if (closed) {
            return;
        }
        Mqtt5AsyncClient client;
        try {
            client = newClient();
        } catch (GeneralSecurityException | IOException e) {
            lost(e);
            return;
        }
        Future<?> unused = client.connectWith()
                .keepAlive((int) keepAlive.toSeconds())
                .willPublish(packet(Message.availability(statusTopic, false)))
                .restrictions()
                .maximumPacketSize(MAX_PACKET_SIZE)
                .receiveMaximum(MAX_INCOMING_IN_FLIGHT)
                .applyRestrictions()
                .send()
                .thenRun(() -> thread.run(() -> established(client)));
    }

    private Mqtt5AsyncClient newClient() throws GeneralSecurityException, IOException {
        return Mqtt5Client.builder()
                .identifier(clientId())
                .transportConfig()
                .serverHost(broker.host())
                .serverPort(broker.port())
                .sslConfig(broker.tls() ? tls() : null)
                .mqttConnectTimeout(LOGIN_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                .applyTransportConfig()
                .simpleAuth(broker.username().map(this::login).orElse(null))
                .executorConfig(thread.forClient())
                .addDisconnectedListener(context -> thread.execute(() -> lost(context.getCause())))
                .buildAsync();
    }

    /**
     * The same for the same topic, so that a restarted server replaces its old session, whose will would otherwise
     * come later and say "offline". Every broker must take an id of up to 23 letters and digits.
     */
    private String clientId() {
        return "luxd%016x"
                .formatted(UUID.nameUUIDFromBytes(statusTopic.getBytes(UTF_8)).getLeastSignificantBits());
    }

    private Mqtt5SimpleAuth login(String username) {
        var user = Mqtt5SimpleAuth.builder().username(username);
        return broker.password()
                .map(ByteBuffer::duplicate)
                .map(user::password)
                .orElse(user)
                .build();
    }

    /** No host name verifier is set, so Java checks the name as it does for HTTPS. */
    private MqttClientSslConfig tls() throws GeneralSecurityException, IOException {
        if (broker.authorities().isEmpty()) {
            return MqttClientSslConfig.builder().build();
        }
        TrustManagerFactory trust = TrustedAuthorities.only(broker.authorities());
        return MqttClientSslConfig.builder().trustManagerFactory(trust).build();
    }

    private void established(Mqtt5AsyncClient client) {
        if (closed || !client.getState().isConnected()) {
            return;
        }
        connected = client;
        connectedAtNanos = System.nanoTime();
        status.connected();
        outbox.open(message -> client.publish(packet(message))
                .handle((result, failure) -> isAnswer(failure, "cannot publish to " + message.topic())));
        onConnect.run();
    }

    private void lost(Throwable cause) {
        Duration lasted = connected == null ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - connectedAtNanos);
        connected = null;
        outbox.close();
        if (!closed) {
            Future<?> unused = thread.schedule(backoff.after(lasted), this::connect);
            status.disconnected(BrokerProblem.of(cause));
        }
    }

    /** Whether a request ended otherwise than by the loss of the connection. Reports it if it was refused. */
    private boolean isAnswer(@Nullable Throwable failure, String action) {
        boolean lost = failure instanceof MqttSessionExpiredException
                || failure instanceof MqttClientStateException
                || failure instanceof ConnectionClosedException
                || failure instanceof IOException;
        if (lost) {
            return false;
        } else if (failure != null) {
            status.refused(action + ": " + BrokerProblem.of(failure).text());
        }
        return true;
    }

    private static Mqtt5Publish packet(Message message) {
        return Mqtt5Publish.builder()
                .topic(message.topic())
                .payload(message.payload())
                .qos(message.retained() ? MqttQos.AT_LEAST_ONCE : MqttQos.AT_MOST_ONCE)
                .retain(message.retained())
                .build();
    }

    /** Says "offline", since a clean disconnect sends no will. If that takes too long, the will says it later. */
    @Override
    public void close() {
        closed = true;
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        thread.execute(() -> {
            outbox.close();
            Mqtt5AsyncClient client = connected;
            if (client == null) {
                done.complete(true);
                return;
            }
            Future<?> unused = client.publish(packet(Message.availability(statusTopic, false)))
                    .thenCompose(acknowledged -> client.disconnect())
                    .handle((nothing, failure) -> done.complete(true));
        });
        done.completeOnTimeout(false, GOODBYE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
