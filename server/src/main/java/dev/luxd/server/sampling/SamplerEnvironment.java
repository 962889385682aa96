package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a sampler needs of the machine, so that tests can replace it.
 *
 * @param clock dates the measurements
 * @param park suspends the calling thread for at most the given time, until it is unparked
 * @param disk runs the writes of the settings
 */
record SamplerEnvironment(Timebase time, Clock clock, Consumer<Duration> park, Executor disk, Logger log) {
    static SamplerEnvironment system(String sensorId) {
        return new SamplerEnvironment(
                Timebase.SYSTEM,
                Clock.systemUTC(),
                length -> LockSupport.parkNanos(length.toNanos()),
                Executors.newCachedThreadPool(Threads.named("state-" + sensorId)),
                LoggerFactory.getLogger("sensor"));
    }
}
