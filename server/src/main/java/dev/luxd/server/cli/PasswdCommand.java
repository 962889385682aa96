package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.keys.PasswordHash;
import dev.luxd.server.state.AtomicFile;
import dev.luxd.server.text.Messages;
import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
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
        String password = checked(ask());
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
            err.println("The password is changed. Restart luxd, which also ends every login.");
        } else {
            err.println("Only " + Files.getOwner(target).getName() + " can read " + target
                    + ": if luxd runs as another user, chown it.\nAdd this to the configuration's web section,"
                    + " and restart luxd:");
            spec.commandLine().getOut().println("  password-file: " + KeygenCommand.yamlString(target));
        }
        return 0;
    }

    private static String ask() throws IOException {
        Console console = System.console();
        if (console == null) {
            return firstLine();
        }
        String password = text(console.readPassword("New password: "));
        if (!password.isEmpty() && !password.equals(text(console.readPassword("The same again: ")))) {
            throw new IOException("the two passwords differ; nothing was written");
        }
        return password;
    }

    /** It stops just past the longest password, so that endless input is refused. */
    private static String firstLine() throws IOException {
        StringBuilder line = new StringBuilder();
        Reader input = TextFiles.open(System.in);
        for (int next = input.read(); next >= 0 && next != '\n' && next != '\r'; next = input.read()) {
            if (line.append((char) next).length() > PasswordHash.MAX_LENGTH) {
                break;
            }
        }
        return line.toString();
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
