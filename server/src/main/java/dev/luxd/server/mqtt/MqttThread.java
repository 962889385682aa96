package dev.luxd.server.mqtt;

import com.hivemq.client.mqtt.MqttClientExecutorConfig;
import dev.luxd.sensors.Timebase;
import dev.luxd.server.Threads;
import dev.luxd.server.text.ThrottledLog;
import io.netty.channel.nio.NioEventLoopGroup;
import io.reactivex.plugins.RxJavaPlugins;
import io.reactivex.schedulers.Schedulers;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread of this package: Netty's event loop, which also runs the client's callbacks and all timers. */
final class MqttThread implements Executor, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("mqtt");

    /** Netty's defaults suit thousands of connections: pools of megabytes, off the heap. Only system properties change them. */
    private static final Map<String, String> NETTY_PROPERTIES = Map.of(
            "io.netty.allocator.type", "unpooled",
            "io.netty.noPreferDirect", "true",
            "io.netty.noUnsafe", "true",
            "io.netty.recycler.maxCapacityPerThread", "0",
            "io.netty.leakDetection.level", "disabled");

    private final ThrottledLog bugs = ThrottledLog.hourly(LOG, Timebase.SYSTEM);
    private final NioEventLoopGroup loop;

    MqttThread() {
        NETTY_PROPERTIES.forEach(System.getProperties()::putIfAbsent);
        loop = new NioEventLoopGroup(1, Threads.named("mqtt"));
        execute(() -> {
            // RxJava would hand an error that nobody waits for any more to the handler that ends the server.
            RxJavaPlugins.setErrorHandler(late -> LOG.debug("an error after its request had ended", late));
            // RxJava's own threads would get no work, and one of them wakes every second.
            Schedulers.shutdown();
        });
    }

    /** Makes a client do all of its work on this thread. */
    MqttClientExecutorConfig forClient() {
        return MqttClientExecutorConfig.builder()
                .nettyExecutor(loop)
                .applicationScheduler(Schedulers.from(this))
                .build();
    }

    @Override
    public void execute(Runnable task) {
        try {
            loop.execute(() -> run(task));
        } catch (RejectedExecutionException closed) {
            LOG.debug("a task came after the end", closed);
        }
    }

    /** Like {@link #execute}, it does nothing once the thread is closed: the sensors run on for a moment. */
    Future<?> schedule(Duration delay, Runnable task) {
        try {
            return loop.schedule(() -> run(task), delay.toNanos(), TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException closed) {
            return CompletableFuture.failedFuture(closed);
        }
    }

    /** Runs a task here and now, and logs a bug that Netty or a future would swallow. */
    void run(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | LinkageError bug) {
            bugs.bug(bug);
        }
    }

    /** Closes any socket too. It waits only briefly, since the thread may be waiting for a name server. */
    @Override
    public void close() {
        loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly(1, TimeUnit.SECONDS);
    }
}
