package dev.luxd.server.sampling;

import java.util.Optional;
import java.util.function.Function;

/** What is known of something that is measured. */
public sealed interface Outcome<T> {
    /** Nothing yet, or nothing since the settings changed; it will come. */
    record Pending<T>() implements Outcome<T> {}

    /** It cannot be measured now. */
    record Failed<T>(String reason) implements Outcome<T> {}

    record Ready<T>(T value) implements Outcome<T> {}

    default <R> Outcome<R> map(Function<T, R> function) {
        return flatMap(value -> new Ready<>(function.apply(value)));
    }

    default <R> Outcome<R> flatMap(Function<T, Outcome<R>> function) {
        if (this instanceof Ready<T> ready) {
            return function.apply(ready.value());
        }
        return this instanceof Failed<T> failed ? new Failed<>(failed.reason()) : new Pending<>();
    }

    default Optional<T> known() {
        return this instanceof Ready<T> ready ? Optional.of(ready.value()) : Optional.empty();
    }
}
