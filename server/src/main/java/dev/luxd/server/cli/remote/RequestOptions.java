package dev.luxd.server.cli.remote;

import dev.luxd.server.cli.output.OutputOptions;
import picocli.CommandLine.Mixin;

/** The options shared by the commands that send a request and print the response. */
final class RequestOptions {
    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    ConnectionOptions connection = new ConnectionOptions();
}
