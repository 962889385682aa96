package dev.luxd.server.cli;

import dev.luxd.server.Refusal;
import dev.luxd.server.coap.client.Answer;
import dev.luxd.server.coap.client.Session;
import dev.luxd.server.coap.client.Target;
import dev.luxd.server.format.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "set",
        description = "Changes settings, all or none, and prints the values that were applied.",
        footer = {
            "%nExamples:",
            "  luxd set /sensors/vd6283/exposure 100ms",
            "  luxd set /sensors/vd6283/settings interval=200ms gain=25"
        },
        abbreviateSynopsis = true,
        sortOptions = false)
final class SetCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "URI", description = Remote.URI_HELP)
    String uri = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "VALUE", description = "One value, or NAME=VALUE pairs.")
    List<String> values = new ArrayList<>();

    @Mixin
    Output output = new Output();

    @Mixin
    Remote remote = new Remote();

    @Override
    public Integer call() throws IOException, InterruptedException {
        output.check();
        Target target = remote.target(uri, List.of());
        String text = String.join(" ", values);
        try (Session session = remote.dialer(target).open()) {
            // SenML has the units, but not every server has SenML.
            Answer answer = session.put(target, text, Format.SENML_JSON.number());
            if (answer.is(Refusal.Reason.NOT_ACCEPTABLE)) {
                answer = session.put(target, text, -1);
            }
            output.answer(target, answer.orFail());
        }
        return 0;
    }
}
