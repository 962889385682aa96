package dev.luxd.server.history;

import dev.luxd.sensors.chip.Field;
import dev.luxd.server.Refusal;
import dev.luxd.server.config.LightSource;
import dev.luxd.server.config.SensorConfig;
import dev.luxd.server.sampling.SensorState;
import dev.luxd.server.text.Messages;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's history: what is in the database, and what is not saved yet.
 * Only {@link #record} may be called off the history's thread.
 */
final class SensorHistory {
    /** One kind of measurement: its fields, what the sensor's thread is collecting, and what has been taken from there. */
    private record Track(Measurement kind, List<Field> fields, Recorder recorder, UnsavedMinutes unsaved) {}

    private final SensorConfig config;
    private final ZoneId zone;
    private final List<Track> tracks;
    private @Nullable SensorTables tables;

    SensorHistory(SensorConfig config, ZoneId zone) {
        this.config = config;
        this.zone = zone;
        this.tracks = Stream.of(Measurement.values())
                .map(kind -> {
                    List<Field> fields = kind.fields(config);
                    return new Track(kind, fields, new Recorder(fields.size()), new UnsavedMinutes(fields.size()));
                })
                .filter(track -> !track.fields().isEmpty())
                .toList();
    }

    /** For the sensor's thread. */
    void record(SensorState state) {
        for (Track track : tracks) {
            if (track.kind() == Measurement.FRAME) {
                track.recorder().accept(state.frame(), frame -> Measurement.numbers(frame, track.fields()));
            } else {
                track.recorder().accept(state.flicker(), Measurement::numbers);
            }
        }
    }

    /** The fields that a query can name. */
    List<Field> fields() {
        List<Field> recorded = Measurement.allFields(config);
        List<Field> computed =
                recorded.contains(Field.ILLUMINANCE) ? SeriesBuilder.computedFields(config.lightSource()) : List.of();
        return Stream.concat(recorded.stream(), computed.stream()).toList();
    }

    /** Call this outside a transaction first, so that a rollback cannot take the sensor's row or columns away again. */
    SensorTables tables(Connection database) throws SQLException {
        if (tables == null || !tables.belongsTo(database)) {
            tables = new SensorTables(database, config);
        }
        return tables;
    }

    /** Writes what is unsaved. Call {@link #markSaved} once the transaction has been committed. */
    void save(Connection database) throws SQLException {
        for (Track track : tracks) {
            track.recorder().moveTo(track.unsaved());
            for (Map.Entry<Long, UnsavedMinutes.Minute> minute :
                    track.unsaved().minutes().entrySet()) {
                tables(database).save(track.kind(), track.fields(), minute.getKey(), minute.getValue(), zone);
            }
        }
    }

    void markSaved() {
        tracks.forEach(track -> track.unsaved().minutes().clear());
    }

    /** @throws Refusal if the query names an unknown field, or is beyond a limit */
    Series series(Connection database, HistoryQuery query, Instant now) throws SQLException {
        List<Field> wanted = resolve(query.fields());
        Duration step = query.chooseStep(wanted.size(), finestTable(tables(database), query.from()));
        Buckets buckets = Buckets.covering(query.from(), query.to(), step, zone);
        Map<Field, IntFunction<Summary>> summaries = new HashMap<>();
        Map<Field, Long> settledUntil = new HashMap<>();
        for (Track track : tracks) {
            List<Field> needed = wanted.stream()
                    .map(this::recordedField)
                    .filter(track.fields()::contains)
                    .distinct()
                    .toList();
            if (!needed.isEmpty()) {
                long settled = track.recorder().settledUntil(now.toEpochMilli());
                Summary[][] byBucket = summarise(tables(database), track, needed, Table.forStep(step), buckets);
                for (Field field : needed) {
                    int index = needed.indexOf(field);
                    summaries.put(field, bucket -> byBucket[bucket][index]);
                    settledUntil.put(field, settled);
                }
            }
        }
        SeriesBuilder series = new SeriesBuilder(buckets, config.lightSource());
        for (Field field : wanted) {
            Field recorded = recordedField(field);
            series.add(
                    field,
                    Objects.requireNonNull(summaries.get(recorded)),
                    Objects.requireNonNull(settledUntil.get(recorded)));
        }
        return series.build(step, zone, config.simulated());
    }

    private Field recordedField(Field field) {
        return SeriesBuilder.computedFields(config.lightSource()).contains(field) ? Field.ILLUMINANCE : field;
    }

    private List<Field> resolve(List<String> names) {
        List<Field> known = fields();
        if (names.isEmpty()) {
            List<Field> defaults = List.of(known.get(0), Field.ILLUMINANCE, LightSource.PPFD);
            return known.stream().filter(defaults::contains).toList();
        } else if (names.equals(List.of("all"))) {
            return known;
        }
        return names.stream()
                .map(name -> known.stream()
                        .filter(field -> field.name().equals(name))
                        .findAny()
                        .orElseThrow(() -> unknown(name)))
                .toList();
    }

    private Refusal unknown(String name) {
        return Refusal.bad(
                name.equals(LightSource.PPFD.name()) || name.equals(SeriesBuilder.DLI.name())
                        ? name + " needs the sensor's light-source in the configuration"
                        : Messages.unknown(
                                "field",
                                name,
                                fields().stream().map(Field::name).toList()));
    }

    private static Table finestTable(SensorTables stored, Instant from) throws SQLException {
        for (Table table : List.of(Table.READINGS, Table.MINUTES)) {
            if (!stored.isPrunedAfter(table, from.toEpochMilli())) {
                return table;
            }
        }
        return Table.HOURS;
    }

    /** By bucket and then by field, from the database and from what is not saved yet. */
    private static Summary[][] summarise(
            SensorTables stored, Track track, List<Field> fields, Table table, Buckets buckets) throws SQLException {
        track.recorder().moveTo(track.unsaved());
        int[] indexInTrack = fields.stream().mapToInt(track.fields()::indexOf).toArray();
        Summary[][] summaries = new Summary[buckets.count()][];
        Arrays.setAll(summaries, bucket -> Summary.array(fields.size()));
        if (table == Table.READINGS) {
            long until = buckets.end(buckets.count() - 1) + Reading.MAX_SPAN.toMillis();
            stored.readings(
                    track.kind(),
                    fields,
                    buckets.start(0),
                    until,
                    reading -> spread(reading, i -> i, buckets, summaries));
            track.unsaved().minutes().values().stream()
                    .flatMap(minute -> minute.readings().stream())
                    .forEach(reading -> spread(reading, i -> indexInTrack[i], buckets, summaries));
            return summaries;
        }
        stored.summarise(table, fields, buckets, summaries);
        track.unsaved()
                .minutes()
                .subMap(buckets.start(0), buckets.end(buckets.count() - 1))
                .forEach((start, minute) -> {
                    for (int i = 0; i < fields.size(); i++) {
                        summaries[buckets.at(start)][i].add(minute.summaries()[indexInTrack[i]]);
                    }
                });
        return summaries;
    }

    /** Adds a reading to each bucket that it stands for a part of. */
    private static void spread(
            Reading reading, IntUnaryOperator indexInReading, Buckets buckets, Summary[][] summaries) {
        int last = Math.min(buckets.count() - 1, buckets.at(reading.time()));
        for (int bucket = Math.max(0, buckets.at(reading.from())); bucket <= last; bucket++) {
            double seconds = reading.secondsWithin(buckets.start(bucket), buckets.end(bucket));
            for (int i = 0; i < summaries[bucket].length; i++) {
                summaries[bucket][i].add(reading.values()[indexInReading.applyAsInt(i)], seconds);
            }
        }
    }
}
