package dev.luxd.server.cli;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.flicker.RecordingReport;
import dev.luxd.sensors.samplefile.SampleFile;
import dev.luxd.server.Refusal;
import dev.luxd.server.cli.recording.HtmlReport;
import dev.luxd.server.cli.recording.Lamp;
import dev.luxd.server.cli.recording.LampPrinter;
import dev.luxd.server.cli.recording.ProgressBar;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "flicker",
        description = "Analyses and compares recorded light waveforms, as oscilloscopes and sound cards save them.")
final class FlickerCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description = "A table or a WAV file of light, DC-coupled. Several are compared in a table.")
    List<Path> files = new ArrayList<>();

    @Option(
            names = "--column",
            paramLabel = "NAME|N",
            description = "The signal that is the light: its title, or its number from 1. Give it once for all files,"
                    + " or once for each.")
    List<String> columns = new ArrayList<>();

    @Option(
            names = "--rate",
            paramLabel = "HZ",
            description = "Samples a second, in place of the file's own times or rate: 20000 or 20kHz.")
    @Nullable
    String rate;

    @Option(names = "--json", description = "Print the fields of /flicker and pst_lm as JSON, a file to a line.")
    boolean json;

    @Option(names = "--csv", description = "Print comma-separated values, a file to a row.")
    boolean csv;

    @Option(names = "--report", paramLabel = "OUT.html", description = "Also write a page with charts, made to print.")
    @Nullable
    Path report;

    /** A file that cannot be read fails the command, but the others are still reported. */
    @Override
    public Integer call() throws IOException {
        checkOptions();
        OptionalDouble givenRate = rate == null ? OptionalDouble.empty() : OptionalDouble.of(parseRate(rate));
        PrintWriter err = spec.commandLine().getErr();
        List<Lamp> lamps = new ArrayList<>();
        List<String> failures = new ArrayList<>();
        for (int i = 0; i < files.size(); i++) {
            Path file = files.get(i);
            Optional<String> column =
                    columns.isEmpty() ? Optional.empty() : Optional.of(columns.get(i % columns.size()));
            try (ProgressBar progress = new ProgressBar(err, file, ProgressBar.isErrorOnTerminal())) {
                lamps.add(new Lamp(file, RecordingReport.of(new SampleFile(file, givenRate, column), progress)));
            } catch (IOException e) {
                String name = Messages.printable(file.toString());
                String why = Messages.why(e);
                failures.add(why.startsWith(name + ":") ? why : name + ": " + why);
                err.println("luxd: " + failures.get(failures.size() - 1));
            }
        }
        if (!lamps.isEmpty()) {
            text(lamps).forEach(spec.commandLine().getOut()::println);
            if (report != null) {
                Files.writeString(report, HtmlReport.of(lamps, failures, LocalDate.now(ZoneId.systemDefault())));
            }
        }
        return failures.isEmpty() ? 0 : Main.FAILED;
    }

    private void checkOptions() {
        if (json && csv) {
            throw new ParameterException(spec.commandLine(), "Give either --json or --csv.");
        } else if (columns.size() > 1 && columns.size() != files.size()) {
            throw new ParameterException(spec.commandLine(), "Give --column once, or once for each file.");
        } else if (report != null && isFileOtherThanHtml(report)) {
            // "--report *.csv" would overwrite the first recording.
            throw new ParameterException(
                    spec.commandLine(), "--report would overwrite " + report + "; give a name that ends in .html.");
        }
    }

    private static boolean isFileOtherThanHtml(Path path) {
        return Files.isRegularFile(path) && !path.toString().matches("(?is).*[.]html?");
    }

    private List<String> text(List<Lamp> lamps) {
        if (json) {
            return LampPrinter.json(lamps, files.size() > 1);
        } else if (csv) {
            return LampPrinter.csv(lamps);
        }
        return files.size() > 1 ? LampPrinter.table(lamps) : LampPrinter.details(lamps.get(0));
    }

    private double parseRate(String text) {
        try {
            Setting range = new Setting.Range(new Field("--rate", Unit.HERTZ), 1, 1e12, 1e-6, 1);
            return ((Value.Quantity) QuantityParser.snap(range, new Value.Text(text))).amount();
        } catch (Refusal e) {
            throw new ParameterException(spec.commandLine(), e.getMessage());
        }
    }
}
