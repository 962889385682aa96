package dev.luxd.server.cli;

import dev.luxd.server.text.Messages;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The standard output. Unlike {@code System.out} it remembers why a write failed, so that the command can fail too. */
final class StandardOutput extends OutputStream {
    private static final int FILE_TYPE_MASK = 0xF000;
    private static final int PIPE = 0x1000;

    private final OutputStream out = new FileOutputStream(FileDescriptor.out);
    private volatile @Nullable IOException failure;

    @Override
    public void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }

    /** Why output was lost. A reader that has had enough and closes its pipe, as {@code head} does, is no failure. */
    Optional<IOException> failure() {
        return Optional.ofNullable(failure).filter(cause -> !isClosedPipe(cause));
    }

    /** Goes by the output's file type where the system gives it, since the error's text depends on the locale. */
    private static boolean isClosedPipe(IOException cause) {
        try {
            if (Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") instanceof Integer mode
                    && (mode & FILE_TYPE_MASK) == PIPE) {
                return true;
            }
        } catch (IOException | UnsupportedOperationException notUnix) {
            // Falls back to the error's text.
        }
        return Messages.why(cause).contains("pipe");
    }
}
