package dev.luxd.server.cli;

import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.config.Configuration;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "avahi",
        description = {
            "Prints an Avahi service file, which announces by mDNS what a configuration serves to the network.",
            "Save it as /etc/avahi/services/luxd.service."
        })
final class AvahiCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The configuration.")
    Path file = Path.of("");

    @Override
    public Integer call() {
        List<String> services = services(ConfigFile.read(file, CommandLineOverrides.NONE));
        if (services.isEmpty()) {
            spec.commandLine()
                    .getErr()
                    .println("luxd: nothing to announce: " + file + " serves no fixed port to the network;"
                            + " set 'bind: all' under 'coap' or 'web'");
            return Main.FAILED;
        }
        spec.commandLine().getOut().print("""
                <?xml version="1.0"?>
                <!DOCTYPE service-group SYSTEM "avahi-service.dtd">
                <!-- For /etc/avahi/services/luxd.service. "luxd avahi FILE" prints this for a configuration's ports. -->
                <service-group>
                  <name replace-wildcards="yes">luxd on %h</name>
                """ + String.join("", services) + "</service-group>\n");
        return 0;
    }

    private static List<String> services(Configuration config) {
        List<String> services = new ArrayList<>();
        if (!config.coap().bind().isLoopback()) {
            config.coap().port().ifPresent(port -> add(services, "_coap._udp", port, ""));
            if (config.coap().tcp()) {
                config.coap().port().ifPresent(port -> add(services, "_coap._tcp", port, ""));
            }
            config.dtls().ifPresent(dtls -> add(services, "_coaps._udp", dtls.port(), ""));
        }
        config.web()
                .filter(web -> !web.bind().isLoopback())
                .ifPresent(web ->
                        add(services, "_" + web.scheme() + "._tcp", web.port(), "<txt-record>path=/</txt-record>"));
        return services;
    }

    /** Port 0 is chosen anew at each start, so it cannot be announced. */
    private static void add(List<String> services, String type, int port, String records) {
        if (port != 0) {
            services.add("  <service><type>" + type + "</type><port>" + port + "</port>" + records + "</service>\n");
        }
    }
}
