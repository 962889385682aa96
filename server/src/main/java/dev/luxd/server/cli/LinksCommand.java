package dev.luxd.server.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.luxd.linkformat.Attribute;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.cli.output.JsonLine;
import dev.luxd.server.text.Messages;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "links", description = "Parses CoRE link format from standard input, and prints a link to a line.")
final class LinksCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--strict", description = "Refuse whatever RFC 6690 does not allow, but for one final line end.")
    boolean strict;

    @Option(names = "--json", description = "Print [{\"target\": ..., \"attrs\": [[name, value], ...]}, ...].")
    boolean json;

    @Override
    public Integer call() throws IOException {
        StringBuilder text = new StringBuilder();
        BufferedReader in = TextFiles.open(System.in);
        for (int c = in.read(); c >= 0 && text.length() <= LinkFormat.MAX_LENGTH + 2; c = in.read()) {
            text.append((char) c);
        }
        if (text.indexOf("\uFFFD") >= 0) {
            throw new IOException(
                    "link format is UTF-8, and the character at position " + text.indexOf("\uFFFD") + " is not");
        }
        // The shell and most CoAP clients append a line end, which is not part of the document.
        String document = text.toString().replaceFirst("\r?\n\\z", "");
        List<Link> links = strict ? LinkFormat.parseStrict(document) : LinkFormat.parseTolerant(document);
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(JsonLine.of(toJson(links)));
        } else {
            for (int i = 0; i < links.size(); i++) {
                out.print(Messages.printable(LinkFormat.encode(links.subList(i, i + 1)))
                        + (i + 1 < links.size() ? ",\n" : "\n"));
            }
        }
        return 0;
    }

    private static ArrayNode toJson(List<Link> links) {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        for (Link link : links) {
            ArrayNode attributes =
                    array.addObject().put("target", link.target()).putArray("attrs");
            for (Attribute attribute : link.attributes()) {
                attributes.addArray().add(attribute.name()).add(attribute.value());
            }
        }
        return array;
    }
}
