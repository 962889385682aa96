package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Threads;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A command that runs in the test's JVM. */
final class Run {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final Thread thread;
    private final CompletableFuture<Integer> status = new CompletableFuture<>();

    /** Starts a command line, whose words have no spaces. */
    Run(String line) {
        thread = Threads.named("command")
                .newThread(
                        () -> status.complete(Main.run(new PrintWriter(out), new PrintWriter(err), line.split(" "))));
        thread.start();
    }

    /** What a command prints that must succeed. */
    static String ok(String line) {
        Run run = new Run(line);
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
    }

    /** The one line with which a command must fail. */
    static String failure(String line) {
        Run run = new Run(line);
        assertThat(run.status()).as(run.err()).isEqualTo(Main.FAILED);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1);
        return run.err();
    }

    int status() {
        return status.orTimeout(60, TimeUnit.SECONDS).join();
    }

    void stop() {
        thread.interrupt();
        assertThat(status()).as(err()).isZero();
    }

    String out() {
        return out.toString();
    }

    String err() {
        return err.toString();
    }
}
