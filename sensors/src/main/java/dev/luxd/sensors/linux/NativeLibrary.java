package dev.luxd.sensors.linux;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import com.diozero.sbc.LocalSystemInfo;
import com.diozero.util.LibraryLoader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Chooses diozero's native library for this machine, and finds out why it does not load. */
final class NativeLibrary {
    private static final String NAME = "diozero-system-utils";
    private static final String OTHER_FOLDER = "set -Djava.io.tmpdir to another folder";

    private NativeLibrary() {}

    /** Call this before any other use of diozero, which tries only once in a JVM. A failure shows at the first native call. */
    static void load() {
        LibraryLoader.loadLibrary(LibraryLoader.class, NAME, hostFolder());
    }

    /** Why the library did not load; empty if nothing keeps it from loading. */
    static Optional<String> failure() {
        return FirstDiagnosis.FAILURE;
    }

    /**
     * The jar's folder for a platform as diozero names it. On 32-bit ARM diozero takes that name from {@code /proc/cpuinfo},
     * where a 64-bit kernel gives no model or ARMv8, and the jar has neither. The ARMv6 library is used then, since it also runs
     * on every later processor.
     */
    static String folder(String platform) {
        boolean arm32 = platform.startsWith("linux-arm");
        return arm32 && !platform.equals("linux-armv7") ? "linux-armv6" : platform;
    }

    /** Repeats diozero's steps, because diozero only logs why they fail. */
    static Optional<String> diagnose(String folder, Path temporaryFolder) {
        String resource = "/lib/%s/%s".formatted(folder, System.mapLibraryName(NAME));
        try (InputStream library = LibraryLoader.class.getResourceAsStream(resource)) {
            if (library == null) {
                return Optional.of("there is none for " + folder + ": it needs Linux on x86-64 or ARM");
            }
            Path copy = Files.createTempFile(temporaryFolder, NAME, null).toRealPath();
            try {
                Files.copy(library, copy, REPLACE_EXISTING);
                return loadFailure(copy);
            } finally {
                Files.deleteIfExists(copy);
            }
        } catch (IOException e) {
            return Optional.of(
                    "it cannot be unpacked into %s (%s): %s".formatted(temporaryFolder, reason(e), OTHER_FOLDER));
        }
    }

    private static String hostFolder() {
        return folder(LocalSystemInfo.getInstance().getDefaultLibraryPath());
    }

    private static Optional<String> loadFailure(Path file) {
        try {
            System.load(file.toString());
            return Optional.empty();
        } catch (UnsatisfiedLinkError e) {
            String said = String.valueOf(e.getMessage()).replace(file + ": ", "");
            // A folder that is mounted noexec refuses execution even of a file that has the permission.
            boolean noexec = file.toFile().setExecutable(true) && !Files.isExecutable(file);
            return Optional.of(
                    noexec
                            ? "%s: %s is mounted noexec, so %s".formatted(said, file.getParent(), OTHER_FOLDER)
                            : said + ": it needs glibc, and on 32-bit ARM version 2.28 and a hard-float Java");
        }
    }

    /** These two exceptions have only the file's name as their message. */
    private static String reason(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such folder";
        }
        return e instanceof AccessDeniedException ? "no permission" : String.valueOf(e.getMessage());
    }

    /** Made on first use and kept, since a failed sensor is retried for ever and each diagnosis may load a copy. */
    private static final class FirstDiagnosis {
        static final Optional<String> FAILURE = diagnose(hostFolder(), Path.of(System.getProperty("java.io.tmpdir")));
    }
}
