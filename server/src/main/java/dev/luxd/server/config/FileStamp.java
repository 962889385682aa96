package dev.luxd.server.config;

import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** Tells whether a file has changed, without reading it. */
public final class FileStamp {
    private FileStamp() {}

    /** A text that differs after any change of the file. */
    public static String of(Path path) {
        try {
            BasicFileAttributes seen = Files.readAttributes(path, BasicFileAttributes.class);
            boolean isPosix = path.getFileSystem().supportedFileAttributeViews().contains("posix");
            return seen.fileKey() + " " + seen.lastModifiedTime() + " " + seen.size() + " "
                    + (isPosix ? Files.getPosixFilePermissions(path) : "");
        } catch (IOException e) {
            return Messages.why(e);
        }
    }
}
