package dev.luxd.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.linkformat.LinkFormatException;
import dev.luxd.sensors.SensorException;
import dev.luxd.server.Version;
import dev.luxd.server.cli.remote.CalibrateCommand;
import dev.luxd.server.cli.remote.DiscoverCommand;
import dev.luxd.server.cli.remote.GetCommand;
import dev.luxd.server.cli.remote.HistoryCommand;
import dev.luxd.server.cli.remote.MeasureCommand;
import dev.luxd.server.cli.remote.SetCommand;
import dev.luxd.server.cli.remote.WatchCommand;
import dev.luxd.server.coap.CoapService;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** {@code luxd}. The exit status is 0 when done, 1 on failure and 2 for wrong usage or configuration. */
@Command(
        name = "luxd",
        description = "Serves I2C light sensors over CoAP and DTLS.",
        footer = "%nTo try it without hardware: luxd serve --simulate",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.class)
public final class Main implements CommandLine.IVersionProvider {
    static final int FAILED = 1;
    static final int USAGE = 2;

    static final List<Class<?>> COMMANDS = List.of(
            ServeCommand.class,
            CheckCommand.class,
            ScanCommand.class,
            SelftestCommand.class,
            KeygenCommand.class,
            PasswdCommand.class,
            AvahiCommand.class,
            DiscoverCommand.class,
            GetCommand.class,
            SetCommand.class,
            WatchCommand.class,
            HistoryCommand.class,
            MeasureCommand.class,
            CalibrateCommand.class,
            FlickerCommand.class,
            LinksCommand.class,
            CompletionCommand.class);

    public static void main(String... args) {
        if (args.length > 0 && args[0].equals("serve")) {
            CoapService.preload();
        }
        // Always write UTF-8, because services and containers often run without a locale.
        StandardOutput out = new StandardOutput();
        PrintWriter err = new PrintWriter(System.err, true, UTF_8);
        int status = run(new PrintWriter(out, true, UTF_8), err, args);
        Optional<IOException> lostOutput = out.failure();
        lostOutput.ifPresent(cause -> err.println("luxd: cannot write the output: " + Messages.why(cause)));
        System.exit(lostOutput.isPresent() && status == 0 ? FAILED : status);
    }

    static int run(PrintWriter out, PrintWriter err, String... args) {
        if (args.length > 0 && args[0].equals("help")) {
            return run(out, err, args.length == 1 ? new String[] {"--help"} : new String[] {args[1], "--help"});
        }
        // picocli takes some milliseconds to inspect each command, so only the requested one is registered.
        List<Class<?>> named = COMMANDS.stream()
                .filter(type -> args.length > 0
                        && type.getAnnotation(Command.class).name().equals(args[0]))
                .toList();
        int status = commandLine(named.isEmpty() ? COMMANDS : named)
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((error, given) -> reportUsageError(error, args, err))
                .setExecutionExceptionHandler((failure, command, parsed) -> reportFailure(failure, err))
                .execute(args);
        out.flush();
        return status;
    }

    static CommandLine commandLine(List<Class<?>> commands) {
        CommandLine line = new CommandLine(new Main());
        commands.forEach(line::addSubcommand);
        return line;
    }

    /** Prints the error and a pointer to the help. The full help is printed only if there are no arguments. */
    private static int reportUsageError(ParameterException error, String[] args, PrintWriter err) {
        CommandLine command = error.getCommandLine();
        if (args.length == 0) {
            command.usage(err);
            return USAGE;
        } else if (command.getParent() == null && !args[0].startsWith("-")) {
            err.println("luxd: "
                    + Messages.unknown(
                            "command", args[0], command.getSubcommands().keySet()));
        } else {
            err.println(Messages.why(error));
            CommandLine.UnmatchedArgumentException.printSuggestions(error, err);
        }
        err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return USAGE;
    }

    private static int reportFailure(Exception failure, PrintWriter err) throws Exception {
        boolean hasMessageForUser = failure instanceof IOException
                || failure instanceof ConfigException
                || failure instanceof SensorException
                || failure instanceof LinkFormatException;
        if (!hasMessageForUser) {
            throw failure;
        }
        String subject = failure instanceof FileSystemException named && named.getFile() != null
                ? Messages.printable(named.getFile()) + ": "
                : "";
        err.println("luxd: " + subject + Messages.why(failure));
        return failure instanceof ConfigException ? USAGE : FAILED;
    }

    @Override
    public String[] getVersion() {
        return new String[] {"luxd " + Version.NUMBER};
    }
}
