package dev.luxd.server.mqtt;

import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5DisconnectException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5SubAckException;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckReasonCode;
import com.hivemq.client.mqtt.mqtt5.message.disconnect.Mqtt5DisconnectReasonCode;
import dev.luxd.server.text.Messages;
import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/**
 * A failure of the client, in words for the user.
 *
 * @param needsUser whether waiting is unlikely to mend it
 */
record BrokerProblem(String text, boolean needsUser) {
    private static final int MAX_CAUSES = 10;
    private static final int MAX_LENGTH = 160;

    static BrokerProblem of(Throwable failure) {
        List<Throwable> causes = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .toList();
        String detail = detail(causes.get(causes.size() - 1));
        return refusal(causes)
                .or(() -> tlsFailure(causes, detail))
                .map(text -> new BrokerProblem(text, true))
                .orElseGet(() -> new BrokerProblem(networkFailure(causes, detail), false));
    }

    /** Only the broker's codes are used: its free text could repeat a secret. */
    private static Optional<String> refusal(List<Throwable> causes) {
        return find(causes, Mqtt5ConnAckException.class)
                .map(refused -> connectionRefused(refused.getMqttMessage().getReasonCode()))
                .or(() -> find(causes, Mqtt5PubAckException.class)
                        .map(refused -> words(refused.getMqttMessage().getReasonCode())))
                .or(() -> find(causes, Mqtt5SubAckException.class)
                        .map(refused ->
                                words(refused.getMqttMessage().getReasonCodes().get(0))));
    }

    private static String connectionRefused(Mqtt5ConnAckReasonCode code) {
        return switch (code) {
            case BAD_USER_NAME_OR_PASSWORD, NOT_AUTHORIZED ->
                "the broker refused the login; check username and password-file";
            case UNSUPPORTED_PROTOCOL_VERSION -> "the broker does not speak MQTT 5";
            default -> "the broker refused the connection: " + words(code);
        };
    }

    private static Optional<String> tlsFailure(List<Throwable> causes, String detail) {
        if (find(causes, CertPathBuilderException.class).isPresent()) {
            return Optional.of("the broker's certificate is not trusted; give its issuer as ca-file");
        } else if (find(causes, CertificateException.class).isPresent()) {
            return Optional.of("the broker's certificate is refused: " + detail);
        }
        return find(causes, SSLException.class).map(unused -> "TLS failed: " + detail);
    }

    private static String networkFailure(List<Throwable> causes, String detail) {
        if (find(causes, UnknownHostException.class).isPresent()) {
            return "the host name is not known";
        } else if (detail.startsWith("Timeout") || detail.contains("timed out")) {
            return "the broker does not answer";
        } else if (detail.contains("without DISCONNECT")) {
            return "the broker closed the connection";
        }
        return find(causes, Mqtt5DisconnectException.class)
                .map(ended -> ended.getMqttMessage().getReasonCode())
                .map(code -> code == Mqtt5DisconnectReasonCode.SESSION_TAKEN_OVER
                        ? "another luxd has the same topic; give each its own name"
                        : words(code))
                .orElse(detail);
    }

    /** Netty puts all the bytes of an answer that is not TLS after a colon. */
    private static String detail(Throwable cause) {
        String text = Messages.why(cause).replaceFirst(": \\p{XDigit}{8,}$", "");
        return text.substring(0, Math.min(text.length(), MAX_LENGTH));
    }

    private static <T> Optional<T> find(List<Throwable> causes, Class<T> type) {
        return causes.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    private static String words(Enum<?> code) {
        return code.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
