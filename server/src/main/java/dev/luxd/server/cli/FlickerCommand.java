package dev.luxd.server.cli;

import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.sensors.chip.Unit;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.flicker.Flicker;
import dev.luxd.sensors.flicker.Recording;
import dev.luxd.server.Refusal;
import dev.luxd.server.format.QuantityParser;
import dev.luxd.server.resource.FlickerFields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
        description = "Analyses a recorded light waveform, as an oscilloscope or a spreadsheet saves it.")
final class FlickerCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            description = "Rows of time in seconds and light, DC-coupled; or of light alone, with --rate.")
    Path file = Path.of("");

    @Option(
            names = "--rate",
            paramLabel = "HZ",
            description = "Samples a second, for a file with no time column: 20000 or 20kHz.")
    @Nullable
    String rate;

    @Option(names = "--json", description = "Print the fields of /flicker as JSON.")
    boolean json;

    @Override
    public Integer call() throws IOException {
        Recording recording =
                Recording.read(file, rate == null ? OptionalDouble.empty() : OptionalDouble.of(parseRate(rate)));
        Flicker flicker = recording.analyse();
        spec.commandLine().getOut().println(json ? FlickerFields.json(flicker) : report(recording, flicker));
        return 0;
    }

    private double parseRate(String text) {
        try {
            Setting range = new Setting.Range(new Field("--rate", Unit.HERTZ), 1, 1e12, 1e-6, 1);
            return ((Value.Quantity) QuantityParser.snap(range, new Value.Text(text))).amount();
        } catch (Refusal e) {
            throw new ParameterException(spec.commandLine(), e.getMessage());
        }
    }

    private static String report(Recording recording, Flicker flicker) {
        String verdict = switch (flicker.risk()) {
            case NONE -> "none (no observable effect)";
            case LOW -> "low";
            case HIGH -> "high";
            case UNKNOWN -> "unknown (" + FlickerFields.word(flicker.reason().orElseThrow()) + ")";
        };
        List<String> lines = new ArrayList<>();
        lines.add(line("Record", "%d samples at %.0f Hz", recording.size(), recording.rate()));
        lines.add(line("Flicker", flicker.detected() ? "detected" : "not detected"));
        flicker.frequency().ifPresent(hertz -> lines.add(line("Frequency", "%.1f Hz", hertz)));
        flicker.modulation().ifPresent(depth -> lines.add(line("Modulation", "%.1f %%", depth * 100)));
        flicker.index().ifPresent(index -> lines.add(line("Flicker index", "%.4f", index)));
        flicker.svm().ifPresent(svm -> lines.add(line("SVM", "%.3f (visible from 1)", svm)));
        lines.add(line("Bandwidth", "%.0f Hz", flicker.bandwidth()));
        lines.add(line("IEEE 1789 risk", "%s; indicative, not a test of compliance", verdict));
        return String.join("\n", lines);
    }

    private static String line(String label, String format, Object... arguments) {
        return "%-16s".formatted(label) + String.format(Locale.ROOT, format, arguments);
    }
}
