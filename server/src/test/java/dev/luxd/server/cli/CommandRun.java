package dev.luxd.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Threads;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A command that runs in the test's JVM. */
public final class CommandRun {
    public static final int FAILED = Main.FAILED;
    public static final int USAGE = Main.USAGE;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final Thread thread;
    private final CompletableFuture<Integer> status = new CompletableFuture<>();

    /** Starts a command line, whose words have no spaces. */
    public CommandRun(String line) {
        thread = Threads.named("command")
                .newThread(
                        () -> status.complete(Main.run(new PrintWriter(out), new PrintWriter(err), line.split(" "))));
        thread.start();
    }

    /** What a command prints that must succeed. */
    public static String ok(String line) {
        CommandRun run = new CommandRun(line);
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
    }

    /** The one line with which a command must fail. */
    public static String failure(String line) {
        CommandRun run = new CommandRun(line);
        assertThat(run.status()).as(run.err()).isEqualTo(Main.FAILED);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1);
        return run.err();
    }

    public int status() {
        return status.orTimeout(60, TimeUnit.SECONDS).join();
    }

    public void stop() {
        thread.interrupt();
        assertThat(status()).as(err()).isZero();
    }

    public String out() {
        return out.toString();
    }

    public String err() {
        return err.toString();
    }
}
