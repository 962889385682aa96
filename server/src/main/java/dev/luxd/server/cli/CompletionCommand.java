package dev.luxd.server.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "completion",
        description = "Prints a script that lets bash and zsh complete luxd's commands and options.",
        footer = {"%nFor this shell, or in ~/.bashrc:", "  source <(luxd completion)"})
final class CompletionCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Override
    public void run() {
        spec.commandLine().getOut().print(AutoComplete.bash("luxd", Main.commandLine(Main.COMMANDS)));
    }
}
