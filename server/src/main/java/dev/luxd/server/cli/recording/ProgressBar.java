package dev.luxd.server.cli.recording;

import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.DoubleConsumer;

/** Shows on one line of a terminal how much of a file has been read, and clears that line when closed. */
public final class ProgressBar implements DoubleConsumer, AutoCloseable {
    private static final int WIDTH = 25;

    private final PrintWriter out;
    private final String name;
    private final boolean isShown;
    private int percent = -1;
    private int lineLength;

    public ProgressBar(PrintWriter out, Path file, boolean isShown) {
        this.out = out;
        this.name = Messages.quote(String.valueOf(file.getFileName()));
        this.isShown = isShown;
    }

    /** Linux is asked, since Java can only tell whether both the input and the output are a terminal. */
    public static boolean isErrorOnTerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void accept(double share) {
        int now = (int) (100 * share);
        // A small file is read in a few steps, and needs no bar.
        boolean isLargeFile = percent >= 0 || share < 0.02;
        boolean isDue = isLargeFile && now != percent;
        if (isShown && isDue) {
            percent = now;
            int filled = now * WIDTH / 100;
            String line = "[" + "#".repeat(filled) + " ".repeat(WIDTH - filled) + "] " + now + " % " + name;
            lineLength = line.length();
            out.print("\r" + line);
            out.flush();
        }
    }

    @Override
    public void close() {
        if (lineLength > 0) {
            out.print("\r" + " ".repeat(lineLength) + "\r");
            out.flush();
        }
    }
}
