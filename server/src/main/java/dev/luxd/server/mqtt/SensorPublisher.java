package dev.luxd.server.mqtt;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Values;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.format.Document;
import dev.luxd.server.resource.ReadingKind;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.SensorView;
import dev.luxd.server.resource.Snapshot;
import dev.luxd.server.resource.Subscriptions;
import dev.luxd.server.sampling.Outcome;
import dev.luxd.server.settings.SensorSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Publishes one sensor's availability, readings and settings. The sensor's thread only sets a timer, so however fast it
 * measures, the MQTT thread wakes only to send.
 */
final class SensorPublisher {
    private static final Field ERROR = new Field("error", Unit.NONE);

    /** Home Assistant subscribes to an entity's topic a moment after it has read of it, and misses what came before. */
    private static final Duration SUBSCRIPTION_TIME = Duration.ofSeconds(3);

    private static final Duration REPEAT_DELAY = Duration.ofSeconds(10);

    private record Feed(Resource resource, String topic, ReadingPacer pacer) {
        Outcome<Snapshot> content() {
            return resource.read(List.of());
        }
    }

    private final SensorView sensor;
    private final String statusTopic;
    private final MqttThread thread;
    private final Outbox outbox;
    private final List<Feed> readings = new ArrayList<>();
    private final Feed settings;
    private final Predicate<Values> discovery;
    private Optional<Boolean> sentOnline = Optional.empty();
    private boolean wasOnline;
    private @Nullable Future<?> repeat;
    private @Nullable Future<?> timer;
    private long timerNanos;

    /** {@code discovery} is shown each light reading first, and says whether it has announced new entities for it. */
    SensorPublisher(
            SensorView sensor,
            Resource settings,
            Topics topics,
            Duration every,
            MqttThread thread,
            Outbox outbox,
            Predicate<Values> discovery) {
        String id = sensor.config().id();
        this.sensor = sensor;
        this.statusTopic = topics.status(id);
        this.thread = thread;
        this.outbox = outbox;
        this.discovery = discovery;
        this.settings = new Feed(settings, topics.settings(id), new ReadingPacer(every));
        sensor.readings()
                .forEach((kind, resource) ->
                        readings.add(new Feed(resource, topics.reading(id, kind), new ReadingPacer(every))));
    }

    void start(Subscriptions subscriptions) {
        subscriptions.add(sensor.root(), health -> wakeIn(Duration.ZERO));
        for (Feed feed : readings) {
            subscriptions.add(
                    feed.resource(),
                    content -> feed.pacer().delay(content, System.nanoTime()).ifPresent(this::wakeIn));
        }
        subscriptions.add(
                settings.resource(),
                content -> settingsDelay(content, System.nanoTime()).ifPresent(this::wakeIn));
    }

    /** Publishes everything again. Call it on the MQTT thread. */
    void publishAll() {
        long now = System.nanoTime();
        sentOnline = Optional.empty();
        readings.forEach(feed -> feed.pacer().forgetIfBefore(now));
        settings.pacer().forgetIfBefore(now);
        repeatSlowReadings();
        publishWhatIsDue();
    }

    private void repeatSlowReadings() {
        long subscribedNanos = System.nanoTime() + SUBSCRIPTION_TIME.toNanos();
        if (repeat != null) {
            repeat.cancel(false);
        }
        repeat = thread.schedule(REPEAT_DELAY, () -> {
            readings.forEach(feed -> feed.pacer().forgetIfBefore(subscribedNanos));
            publishWhatIsDue();
        });
    }

    private synchronized void wakeIn(Duration delay) {
        long dueNanos = System.nanoTime() + delay.toNanos();
        if (timer != null) {
            // Keep a timer that is due earlier. The margin is for two calls that mean the same moment.
            if (timerNanos - dueNanos < Duration.ofMillis(5).toNanos()) {
                return;
            }
            timer.cancel(false);
        }
        timerNanos = dueNanos;
        timer = thread.schedule(delay, () -> {
            synchronized (this) {
                timer = null;
            }
            publishWhatIsDue();
        });
    }

    /** "online" comes after the readings and "offline" before them, so that an old number never counts as current. */
    private void publishWhatIsDue() {
        boolean online = isOnline();
        if (!online) {
            publishAvailability(false);
        }
        long now = System.nanoTime();
        for (Feed feed : readings) {
            Outcome<Snapshot> content = feed.content();
            boolean starting = !online && content instanceof Outcome.Pending<Snapshot>;
            if (!starting && isDue(feed.pacer().delay(content, now))) {
                publishReading(feed, content);
                feed.pacer().sent(content, now);
            }
        }
        Outcome<Snapshot> inForce = settings.content();
        if (isDue(settingsDelay(inForce, now))) {
            outbox.put(Message.retained(settings.topic(), json(inForce)));
            settings.pacer().sent(inForce, now);
        }
        publishAvailability(online);
    }

    /** Sets the timer if the time has not come yet. */
    private boolean isDue(Optional<Duration> delay) {
        delay.filter(time -> !time.isZero()).ifPresent(this::wakeIn);
        return delay.filter(Duration::isZero).isPresent();
    }

    /** The status turns ok just before the first frame is published, so "online" waits for that frame. */
    private boolean isOnline() {
        boolean hasFrame = sensor.readings().entrySet().stream()
                .filter(each -> each.getKey() == ReadingKind.LIGHT || each.getKey() == ReadingKind.PROXIMITY)
                .allMatch(each -> each.getValue().read(List.of()).known().isPresent());
        return sensor.status().equals(Optional.of(SensorView.OK)) && (hasFrame || wasOnline);
    }

    private void publishAvailability(boolean online) {
        wasOnline = online;
        if (!sentOnline.equals(Optional.of(online))) {
            sentOnline = Optional.of(online);
            outbox.put(Message.availability(statusTopic, online));
        }
    }

    private void publishReading(Feed feed, Outcome<Snapshot> content) {
        boolean isLight = feed.resource().equals(sensor.readings().get(ReadingKind.LIGHT));
        if (isLight && values(content).filter(discovery).isPresent()) {
            repeatSlowReadings();
        }
        outbox.put(Message.reading(feed.topic(), json(content)));
    }

    /** What ranging changes is paced like a reading, and what a user changes goes at once. A failure changes nothing. */
    private Optional<Duration> settingsDelay(Outcome<Snapshot> content, long nowNanos) {
        Optional<Values> next = values(content).map(this::chosenByUser);
        Optional<Values> sent =
                settings.pacer().lastSent().flatMap(SensorPublisher::values).map(this::chosenByUser);
        if (next.isEmpty()) {
            return Optional.empty();
        }
        return next.equals(sent) ? settings.pacer().delay(content, nowNanos) : Optional.of(Duration.ZERO);
    }

    private Values chosenByUser(Values all) {
        List<Field> chosen = new ArrayList<>(all.entries().keySet());
        if (all.isOn(SensorSettings.AUTO)) {
            chosen.removeAll(sensor.config().settings().ranged());
        }
        return all.only(chosen);
    }

    private static Optional<Values> values(Outcome<Snapshot> content) {
        return content.known().flatMap(Snapshot::document).map(Document::values);
    }

    /** With no reading, an object without its fields, which makes them "unknown" to a subscriber. */
    private static byte[] json(Outcome<Snapshot> content) {
        Values why = content instanceof Outcome.Failed<Snapshot> failed
                ? Values.NONE.with(ERROR, failed.reason())
                : Values.NONE;
        return content.known()
                .orElseGet(() -> Snapshot.of(new Document("", Optional.empty(), ERROR, why)))
                .body(ContentFormat.JSON.number())
                .bytes();
    }
}
