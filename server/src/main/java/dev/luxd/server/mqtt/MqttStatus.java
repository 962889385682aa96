package dev.luxd.server.mqtt;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.config.MqttConfig;
import dev.luxd.server.text.Messages;
import dev.luxd.server.text.ThrottledLog;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the user how MQTT is doing: in the log, and in the fields of {@code /status}. */
final class MqttStatus {
    private static final Logger LOG = LoggerFactory.getLogger("mqtt");
    private static final Field CONNECTED = new Field("mqtt_connected", Unit.NONE);
    private static final Field BACKLOG = new Field("mqtt_backlog", Unit.COUNT);
    private static final Field ERROR = new Field("mqtt_error", Unit.NONE);

    private final MqttConfig.Broker broker;
    private final ThrottledLog refusals = new ThrottledLog(LOG, Timebase.SYSTEM, 10, Duration.ofHours(1));
    private volatile boolean connected;
    private volatile Optional<String> error = Optional.empty();
    private Optional<BrokerProblem> loggedInThisOutage = Optional.empty();

    MqttStatus(MqttConfig.Broker broker) {
        this.broker = broker;
    }

    void connected() {
        LOG.info("connected to {}", broker);
        loggedInThisOutage = Optional.empty();
        error = Optional.empty();
        connected = true;
    }

    /** An outage gets one line, and another only if it turns out to need the user. */
    void disconnected(BrokerProblem problem) {
        String line = (connected ? "lost " : "cannot connect to ") + broker + ": " + problem.text();
        boolean newAdvice = problem.needsUser() && !loggedInThisOutage.equals(Optional.of(problem));
        if (loggedInThisOutage.isEmpty() || newAdvice) {
            LOG.warn("{}; luxd keeps trying", line);
            loggedInThisOutage = Optional.of(problem);
        }
        error = Optional.of(line);
        connected = false;
    }

    /** Reports a message, a subscription or a command that was refused. */
    void refused(String line) {
        refusals.warn(line, null);
        error = Optional.of(Messages.printable(line));
    }

    Values fields(int backlog) {
        Values values = Values.NONE.with(CONNECTED, connected).with(BACKLOG, backlog);
        return error.map(text -> values.with(ERROR, text)).orElse(values);
    }
}
