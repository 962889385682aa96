package dev.luxd.bench;

import java.net.InetSocketAddress;
import org.eclipse.californium.core.CoapResource;
import org.eclipse.californium.core.CoapServer;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.server.resources.CoapExchange;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.UdpConfig;

/** Californium as it comes, on a loopback port, with a constant {@code /als} about as long as luxd's. */
public final class PlainCalifornium {
    private PlainCalifornium() {}

    public static void main(String[] args) {
        CoapConfig.register();
        UdpConfig.register();
        Configuration config = Configuration.createStandardWithoutFile();
        CoapServer server = new CoapServer(config);
        server.addEndpoint(CoapEndpoint.builder()
                .setConfiguration(config)
                .setInetSocketAddress(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])))
                .build());
        String body = "x".repeat(750);
        server.add(new CoapResource("als") {
            @Override
            public void handleGET(CoapExchange exchange) {
                exchange.respond(body);
            }
        });
        server.start();
    }
}
