package dev.luxd.server.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/**
 * A message to publish.
 *
 * @param retained whether the broker keeps it. Such a message is sent with QoS 1, any other with QoS 0
 * @param onAnswer runs once the broker has taken or refused it; never if it is replaced or the connection is lost
 */
record Message(String topic, ByteBuffer payload, boolean retained, Runnable onAnswer) {
    /** Not retained, since Home Assistant would take a retained reading for a fresh one. */
    static Message reading(String topic, byte[] payload) {
        return new Message(topic, ByteBuffer.wrap(payload), false, () -> {});
    }

    static Message retained(String topic, byte[] payload) {
        return new Message(topic, ByteBuffer.wrap(payload), true, () -> {});
    }

    static Message availability(String topic, boolean online) {
        return retained(topic, (online ? "online" : "offline").getBytes(UTF_8));
    }

    /** Makes the broker forget the topic's retained message. */
    static Message clearing(String topic) {
        return retained(topic, new byte[0]);
    }

    Message whenAnswered(Runnable action) {
        return new Message(topic, payload, retained, action);
    }
}
