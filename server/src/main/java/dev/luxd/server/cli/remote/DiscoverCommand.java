package dev.luxd.server.cli.remote;

import dev.luxd.linkformat.LinkFormatException;
import dev.luxd.server.cli.output.LinkPrinter;
import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.coap.client.ClientResponse;
import dev.luxd.server.coap.client.CoapUri;
import dev.luxd.server.coap.client.MulticastDiscovery;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.text.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "discover",
        description = "Lists the resources of a server; with no URI, of every server on the local networks.",
        footer = {"%nExamples:", "  luxd discover localhost", "  luxd discover --filter rt=luxd.als"},
        abbreviateSynopsis = true,
        sortOptions = false)
public final class DiscoverCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            paramLabel = "URI",
            arity = "0..1",
            description = "A server or a multicast group; with a path, that list of links.")
    @Nullable
    String uri;

    @Option(
            names = "--filter",
            paramLabel = "NAME=VALUE",
            description = "Only links with this attribute; a final * matches any rest.")
    List<String> filters = new ArrayList<>();

    @Option(
            names = "--wait",
            paramLabel = "TIME",
            converter = OptionConverters.Time.class,
            description = "How long to collect answers to multicast; default: 3s.")
    Duration wait = Duration.ofSeconds(3);

    @Mixin
    RequestOptions options = new RequestOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        LinkPrinter printer = options.output.linkPrinter();
        List<CoapUri> targets = (uri == null ? MulticastDiscovery.ALL_COAP_NODES : List.of(uri))
                .stream()
                        .map(text -> options.connection.target(text, filters))
                        .map(target -> target.path().isEmpty() ? target.wellKnownCore() : target)
                        .toList();
        boolean multicast = targets.get(0).socketAddress().getAddress().isMulticastAddress();
        if (multicast && targets.get(0).secure()) {
            throw new ParameterException(spec.commandLine(), "DTLS has no multicast; name one server.");
        }
        printer.print(multicast ? linksOfAllServers(targets) : linksOf(targets.get(0)));
        return 0;
    }

    /** Repeats the request to each server by unicast, because a multicast response holds only the first block. */
    private List<ResponseFields> linksOfAllServers(List<CoapUri> groups) throws IOException, InterruptedException {
        List<ResponseFields> rows = new ArrayList<>();
        for (CoapUri server : MulticastDiscovery.find(groups, wait)) {
            try {
                rows.addAll(linksOf(server));
            } catch (IOException | LinkFormatException e) {
                spec.commandLine().getErr().println("warning: " + server.origin() + ": " + Messages.why(e));
            }
        }
        if (rows.isEmpty()) {
            throw new IOException("no server answered" + (groups.get(0).query().isEmpty() ? "" : " with such a link")
                    + "; for one that listens only on loopback, use: luxd discover localhost");
        }
        return rows;
    }

    private List<ResponseFields> linksOf(CoapUri target) throws IOException, InterruptedException {
        ClientResponse response = options.connection.get(target);
        if (response.format() > 0 && response.format() != Resource.LINK_FORMAT) {
            throw new IOException(target + " is not a list of links; leave out the path, or use 'luxd get'");
        }
        return LinkPrinter.rows(target, response);
    }
}
