package dev.luxd.server.history;

import dev.luxd.server.text.Messages;
import java.io.File;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native library, which is unpacked into the temporary folder. The driver itself would try only once, and
 * from then on throw an {@link UnsatisfiedLinkError} at each use.
 */
final class SqliteLibrary {
    /** In bytes: about twice the largest library. */
    private static final long ROOM_NEEDED = 4 << 20;

    private @Nullable IOException failure;
    private boolean lackedRoom;

    /** An attempt that fails may leave a copy behind, so another is made only when missing room has appeared. */
    void load() throws IOException {
        File folder = new File(System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir")));
        if (failure != null && !(lackedRoom && hasRoom(folder))) {
            throw failure;
        }
        declareHardFloat();
        try {
            SQLiteJDBCLoader.initialize();
            failure = null;
        } catch (Exception | LinkageError e) {
            lackedRoom = !hasRoom(folder);
            failure = new IOException(
                    lackedRoom
                            ? "SQLite's library cannot be unpacked: " + folder + " is full or cannot be written"
                            : "SQLite's library did not load; see that " + folder
                                    + " is not mounted noexec, and restart luxd (" + Messages.why(e) + ")",
                    e);
            throw failure;
        }
    }

    /**
     * Where the kernel calls its processor armv8l, the driver chooses a library by this property. Debian's 32-bit Java
     * leaves it empty, and would get the soft-float library.
     */
    private static void declareHardFloat() {
        if ("arm".equals(System.getProperty("os.arch")) && new File("/lib/ld-linux-armhf.so.3").exists()) {
            System.setProperty("sun.arch.abi", "gnueabihf");
        }
    }

    private static boolean hasRoom(File folder) {
        return folder.canWrite() && folder.getUsableSpace() >= ROOM_NEEDED;
    }
}
