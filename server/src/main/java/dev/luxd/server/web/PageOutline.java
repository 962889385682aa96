package dev.luxd.server.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.SensorType;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.server.Version;
import dev.luxd.server.resource.ChannelField;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import java.io.IOException;
import java.util.Locale;

/** What the page builds itself from: the sensors, their fields, and the settings of each resource. */
final class PageOutline {
    private PageOutline() {}

    static byte[] of(String name, ResourceTree tree, WebAccess.PageRights rights) throws IOException {
        return JsonObjectWriter.object(out -> {
            out.writeStringField("name", name);
            out.writeStringField("version", Version.NUMBER);
            out.writeBooleanField("readOnly", !rights.mayWrite());
            out.writeBooleanField("hasLogin", rights.hasLogin());
            out.writeBooleanField("loggedIn", rights.loggedIn());
            out.writeArrayFieldStart("sensors");
            for (SensorView sensor : tree.sensors()) {
                sensor(out, sensor);
            }
            out.writeEndArray();
            out.writeObjectFieldStart("forms");
            for (Resource resource : tree.resources()) {
                if (resource.schema().isPresent()) {
                    out.writeArrayFieldStart(resource.path());
                    for (Setting setting : resource.schema().get().settings()) {
                        setting(out, setting);
                    }
                    out.writeEndArray();
                }
            }
            out.writeEndObject();
        });
    }

    private static void sensor(JsonGenerator out, SensorView sensor) throws IOException {
        out.writeStartObject();
        out.writeStringField("id", sensor.config().id());
        out.writeStringField(
                "title", sensor.config().title().orElse(sensor.config().id()));
        out.writeStringField("path", sensor.root().path());
        out.writeStringField("chip", sensor.config().type().name());
        out.writeBooleanField("simulated", sensor.config().simulated());
        out.writeArrayFieldStart("resources");
        for (Resource resource : sensor.resources()) {
            out.writeString(resource.path());
        }
        out.writeEndArray();
        out.writeArrayFieldStart("readings");
        for (Field field : sensor.config().readings()) {
            startField(out, field);
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeArrayFieldStart("channels");
        SensorType type = sensor.config().type();
        for (ChannelField each : ChannelField.allOf(type)) {
            if (each.quantity() == ChannelField.Quantity.COUNTS) {
                String channel = each.channel().orElseThrow();
                out.writeStartObject();
                out.writeStringField("name", channel);
                out.writeStringField("field", each.field().name());
                out.writeBooleanField("alternate", type.alternateChannels().contains(channel));
                out.writeEndObject();
            }
        }
        out.writeEndArray();
        out.writeEndObject();
    }

    private static void setting(JsonGenerator out, Setting setting) throws IOException {
        startField(out, setting.field());
        if (setting instanceof Setting.Range range) {
            out.writeStringField("kind", "range");
            out.writeNumberField("min", range.min());
            out.writeNumberField("max", range.max());
            out.writeNumberField("start", range.start());
        } else if (setting instanceof Setting.Steps steps) {
            out.writeStringField("kind", "steps");
            out.writeArrayFieldStart("steps");
            for (double step : steps.steps()) {
                out.writeNumber(step);
            }
            out.writeEndArray();
        } else {
            out.writeStringField("kind", "toggle");
        }
        out.writeEndObject();
    }

    private static void startField(JsonGenerator out, Field field) throws IOException {
        out.writeStartObject();
        out.writeStringField("name", field.name());
        out.writeStringField("unit", field.unit().name().toLowerCase(Locale.ROOT));
    }
}
