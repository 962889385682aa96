package dev.luxd.server.cli.output;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that choose how responses are printed. Get a printer before sending, since that validates them. */
public final class OutputOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--json", description = "Print JSON, an answer to a line.")
    boolean json;

    @Option(names = "--csv", description = "Print comma-separated values under a header.")
    boolean csv;

    @Option(names = "--fields", paramLabel = "NAME", split = ",", description = "Print only these, in this order.")
    List<String> fields = new ArrayList<>();

    public ResponsePrinter responsePrinter() {
        return new ResponsePrinter(
                style(), fields, spec.commandLine().getOut(), spec.commandLine().getErr());
    }

    public LinkPrinter linkPrinter() {
        return new LinkPrinter(style(), fields, spec.commandLine().getOut());
    }

    public SeriesPrinter seriesPrinter() {
        return new SeriesPrinter(style(), spec.commandLine().getOut());
    }

    /** The names given with {@code --fields}. */
    public List<String> fields() {
        return fields;
    }

    private OutputStyle style() {
        if (json && csv) {
            throw new ParameterException(spec.commandLine(), "Give either --json or --csv.");
        } else if (json) {
            return OutputStyle.JSON;
        }
        return csv ? OutputStyle.CSV : OutputStyle.TEXT;
    }
}
