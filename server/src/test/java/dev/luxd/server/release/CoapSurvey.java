package dev.luxd.server.release;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.server.Packet;
import dev.luxd.server.RawClient;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Locale;

/** Asks a running server for its resources, with their link attributes, methods, formats, fields and units. */
final class CoapSurvey {
    /** In the order of their codes, from 0.01. */
    private static final List<String> METHODS = List.of("GET", "POST", "PUT", "DELETE", "FETCH", "PATCH", "iPATCH");

    private static final int JSON = 50;
    private static final int SENML_JSON = 110;
    private static final int BLOCKS_OF_1024 = 6;

    private final RawClient client;
    private final Facts facts = new Facts();

    private CoapSurvey(RawClient client) {
        this.client = client;
    }

    static Facts of(RawClient client) {
        CoapSurvey survey = new CoapSurvey(client);
        String links = client.whole(Packet.get("/.well-known/core"), BLOCKS_OF_1024);
        for (Link link : LinkFormat.parseStrict(links)) {
            // The sensor that never answers is there only to show the fields of a failure.
            if (!link.target().startsWith("/sensors/absent/")) {
                survey.attributes(link);
                survey.methods(link.target());
                survey.formats(link);
            }
        }
        return survey.facts;
    }

    /** Adds the name and type of each member of a JSON object. */
    static void addMembers(Facts facts, String subject, JsonNode object) {
        object.properties().forEach(member -> {
            String type = member.getValue().getNodeType().name().toLowerCase(Locale.ROOT);
            facts.add(subject, member.getKey() + "=" + type);
        });
    }

    private void attributes(Link link) {
        String subject = link.target() + " link";
        link.resourceTypes().forEach(type -> facts.add(subject, "rt=" + type));
        link.interfaces().forEach(name -> facts.add(subject, "if=" + name));
        if (link.observable()) {
            facts.add(subject, "obs");
        }
    }

    /** The requests have no body, so they change nothing: a method that exists refuses them with another code. */
    private void methods(String path) {
        for (int i = 0; i < METHODS.size(); i++) {
            String code = client.ask(Packet.request(i + 1, path)).code();
            if (!List.of("4.04", "4.05").contains(code)) {
                facts.add(path + " methods", METHODS.get(i));
            }
        }
    }

    private void formats(Link link) {
        String path = link.target();
        for (int format : link.contentFormats()) {
            Packet answer = get(path, format);
            if (!answer.code().equals("2.05")) {
                continue;
            }
            facts.add(path + " formats", String.valueOf(answer.number(Packet.FORMAT)));
            if (format == JSON) {
                addMembers(facts, path + " json", answer.json());
            } else if (format == SENML_JSON) {
                records(path, answer.json());
            }
        }
    }

    private void records(String path, JsonNode pack) {
        for (JsonNode record : pack) {
            // A plot has a record for each point, such as level/17.
            String name = record.path("n").asText().replaceFirst("/\\d+$", "/N");
            String unit = record.has("u") ? "[" + record.get("u").asText() + "]" : "";
            facts.add(path + " senml", name + unit);
        }
        // The first field is the one that text bodies and the conditions of an observation refer to.
        facts.add(path + " primary", pack.path(0).path("n").asText());
    }

    /** All blocks of an answer. If the resource changes between two of them, it is read again. */
    private Packet get(String path, int format) {
        Packet request = Packet.get(path).with(Packet.ACCEPT, format);
        Packet first = client.ask(request.with(Packet.BLOCK2, BLOCKS_OF_1024));
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        body.writeBytes(first.payload());
        Packet block = first;
        for (long number = 1; hasMore(block); number++) {
            block = client.ask(request.with(Packet.BLOCK2, number << 4 | BLOCKS_OF_1024));
            if (block.number(Packet.ETAG) != first.number(Packet.ETAG)) {
                return get(path, format);
            }
            body.writeBytes(block.payload());
        }
        return first.body(body.toByteArray());
    }

    private static boolean hasMore(Packet block) {
        return block.option(Packet.BLOCK2).isPresent() && (block.number(Packet.BLOCK2) & 8) != 0;
    }
}
