package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.server.config.Configuration;
import dev.luxd.server.config.HostDefaults;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The user that the packaged service runs as. Root can read any key, so root must ask whether that user can too. */
final class ServiceUser {
    private static final String USUAL_NAME = "luxd";

    /** Where the package keeps its configuration. */
    private static final Path SERVICE_FOLDER = Path.of("/etc/luxd");

    private static final Path SERVICE_STATE_FOLDER = Path.of("/var/lib/luxd");

    private final UserPrincipal user;

    private ServiceUser(UserPrincipal user) {
        this.user = user;
    }

    /**
     * The user that was named; otherwise the service's, if root is working on its files.
     *
     * @param place the file or folder that the command is about
     * @throws IOException if a user was named who does not exist, or by someone other than root
     */
    static Optional<ServiceUser> choose(@Nullable String name, Path place) throws IOException {
        boolean isRoot = "root".equals(System.getProperty("user.name"));
        if (name == null) {
            return isRoot && isServiceFile(place) ? find(USUAL_NAME) : Optional.empty();
        } else if (!isRoot) {
            throw new IOException("--user needs root; use sudo");
        }
        return Optional.of(find(name).orElseThrow(() -> new IOException("there is no user " + Messages.quote(name))));
    }

    /** The state folder of a configuration. The service has another default than the user who runs this command. */
    static Path stateFolder(Path file, Configuration config) {
        boolean isServiceDefault = isServiceFile(file) && config.stateDir().equals(HostDefaults.stateFolder());
        return isServiceDefault ? SERVICE_STATE_FOLDER : config.stateDir();
    }

    private static boolean isServiceFile(Path place) {
        return place.toAbsolutePath().normalize().startsWith(SERVICE_FOLDER);
    }

    /** Makes the chosen user, if there is one, the owner of new secrets. Warns if the service still cannot read them. */
    static void handOver(Optional<ServiceUser> chosen, List<Path> files, PrintWriter err) throws IOException {
        if (chosen.isPresent()) {
            for (Path file : files) {
                Files.setOwner(file, chosen.get().user);
            }
        }
        checkReadable(chosen, files, err).ifPresent(problem -> err.println("warning: " + problem));
    }

    /**
     * Says which file the chosen user cannot read. With no chosen user the files may not be meant for the service, so root
     * only gets a warning if the service could not read one.
     */
    static Optional<String> checkReadable(Optional<ServiceUser> chosen, List<Path> files, PrintWriter err)
            throws IOException {
        if (chosen.isPresent()) {
            return chosen.get().firstUnreadable(files);
        }
        Optional<ServiceUser> service = choose(null, SERVICE_FOLDER);
        if (service.isPresent()) {
            service.get()
                    .firstUnreadable(files)
                    .ifPresent(problem -> err.println("warning: if this is for the service, " + problem));
        }
        return Optional.empty();
    }

    private static Optional<ServiceUser> find(String name) throws IOException {
        try {
            return Optional.of(new ServiceUser(
                    FileSystems.getDefault().getUserPrincipalLookupService().lookupPrincipalByName(name)));
        } catch (UserPrincipalNotFoundException unknown) {
            return Optional.empty();
        }
    }

    /** Says which file this user cannot read, and what to do. */
    private Optional<String> firstUnreadable(List<Path> files) throws IOException {
        for (Path file : files) {
            if (!canRead(file)) {
                String cure = Files.getOwner(file).equals(user)
                        ? "move it to a folder that this user may enter, such as " + SERVICE_FOLDER
                        : "run 'chown " + user.getName() + "' on it, and see that its folders are open to that user";
                return Optional.of(
                        Messages.printable("the user " + user.getName() + " cannot read " + file + "; " + cure));
            }
        }
        return Optional.empty();
    }

    /** The system is asked, since groups, folders and access lists all count. */
    private boolean canRead(Path file) throws IOException {
        Process test = new ProcessBuilder(
                        "/sbin/runuser",
                        "-u",
                        user.getName(),
                        "--",
                        "test",
                        "-r",
                        file.toAbsolutePath().toString())
                .redirectErrorStream(true)
                .start();
        String complaint = new String(test.getInputStream().readAllBytes(), UTF_8).strip();
        if (!complaint.isEmpty()) {
            throw new IOException("cannot tell what the user " + user.getName() + " may read: " + complaint);
        }
        return test.onExit().join().exitValue() == 0;
    }
}
