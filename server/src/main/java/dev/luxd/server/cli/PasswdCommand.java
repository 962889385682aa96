package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.keys.PasswordHash;
import dev.luxd.server.state.AtomicFile;
import dev.luxd.server.text.Messages;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Console;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "passwd",
        description = {
            "Writes the hash of the web page's password to a file, for 'password-file' under 'web'.",
            "It asks for the password twice or, without a terminal, reads one line of standard input."
        })
final class PasswdCommand implements Callable<Integer> {
    private static final int SAFE_LENGTH = 8;
    /** More than the longest password takes in any encoding. */
    private static final int MAX_INPUT_SIZE = 8 * PasswordHash.MAX_LENGTH;

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A new file, or one whose password is to be changed.")
    Path file = Path.of("");

    @Override
    public Integer call() throws IOException {
        boolean exists = Files.exists(file);
        Path target = exists ? file.toRealPath() : file.toAbsolutePath().normalize();
        if (exists && !(Files.isRegularFile(target) && PasswordHash.mayReplace(target))) {
            throw new IOException(file + " is not a password file, and was left alone; name a new file");
        }
        PrintWriter err = spec.commandLine().getErr();
        String password = checked(ask(err));
        if (password.length() < SAFE_LENGTH) {
            err.println("warning: a password of under " + SAFE_LENGTH + " characters is easy to guess");
        }
        byte[] content = (PasswordHash.of(password).line() + "\n").getBytes(UTF_8);
        try {
            // When root changes a service's password, the service must still be able to read it.
            UserPrincipal owner = exists ? Files.getOwner(target) : null;
            AtomicFile.replace(target, content);
            if (owner != null && !owner.equals(Files.getOwner(target))) {
                Files.setOwner(target, owner);
            }
        } catch (FileSystemException e) {
            throw new IOException("cannot write " + target + ": " + Messages.why(e), e);
        }
        if (exists) {
            err.println("The password is changed. Reload or restart luxd, which also ends every login.");
        } else {
            ServiceUser.handOver(ServiceUser.choose(null, target), List.of(target), err);
            err.println("Only " + Files.getOwner(target).getName() + " can read " + target
                    + ": if luxd runs as another user, chown it.\nAdd this to the configuration's web section,"
                    + " and restart luxd:");
            spec.commandLine().getOut().println("  password-file: " + KeygenCommand.yamlString(target));
        }
        return 0;
    }

    @SuppressWarnings("SystemConsoleNull") // isTerminal covers the versions of Java that always have a console.
    private static String ask(PrintWriter err) throws IOException {
        Console console = System.console();
        if (console == null || !isTerminal(console)) {
            if (System.in.available() == 0) {
                err.println("Reading the password from standard input, where it is not hidden.");
            }
            return firstLine(System.in);
        }
        String password = text(console.readPassword("New password: "));
        if (!password.isEmpty() && !password.equals(text(console.readPassword("The same again: ")))) {
            throw new IOException("the two passwords differ; nothing was written");
        }
        return password;
    }

    private static boolean isTerminal(Console console) {
        try {
            return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }

    /** Waits for no more than a line, since it may be typed. What has come with it is read too, which completes UTF-16. */
    private static String firstLine(InputStream in) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int next = 0;
        while (next != '\n' && bytes.size() < MAX_INPUT_SIZE && (next = in.read()) >= 0) {
            bytes.write(next);
        }
        bytes.write(in.readNBytes(Math.min(in.available(), MAX_INPUT_SIZE)));
        try (BufferedReader text = TextFiles.open(new ByteArrayInputStream(bytes.toByteArray()))) {
            return Objects.requireNonNullElse(text.readLine(), "");
        }
    }

    private static String text(char @Nullable [] typed) {
        return typed == null ? "" : new String(typed);
    }

    private static String checked(String password) throws IOException {
        if (password.isBlank() || password.length() > PasswordHash.MAX_LENGTH) {
            throw new IOException(
                    "a password has 1 to " + PasswordHash.MAX_LENGTH + " characters; nothing was written");
        } else if (password.chars().anyMatch(character -> character == '\uFFFD' || Character.isISOControl(character))) {
            throw new IOException("the password has a character that a browser could not send;"
                    + " use a UTF-8 locale, or only ASCII. Nothing was written");
        }
        return password;
    }
}
