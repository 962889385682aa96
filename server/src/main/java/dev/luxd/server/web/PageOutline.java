package dev.luxd.server.web;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Setting;
import dev.luxd.server.Version;
import dev.luxd.server.resource.Resource;
import dev.luxd.server.resource.ResourceTree;
import dev.luxd.server.resource.SensorView;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What the page builds itself from: the sensors, their fields, and the settings of each resource. */
final class PageOutline {
    private PageOutline() {}

    static byte[] of(String name, ResourceTree tree, List<SensorView> sensors, Optional<String> readOnly)
            throws IOException {
        return JsonObjectWriter.object(out -> {
            out.writeStringField("name", name);
            out.writeStringField("version", Version.NUMBER);
            if (readOnly.isPresent()) {
                out.writeStringField("readOnly", readOnly.get());
            }
            out.writeArrayFieldStart("sensors");
            for (SensorView sensor : sensors) {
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
        out.writeStringField("id", sensor.plan().id());
        out.writeStringField("path", sensor.root().path());
        out.writeStringField("chip", sensor.chip());
        out.writeBooleanField("simulated", sensor.plan().simulated());
        out.writeArrayFieldStart("resources");
        for (Resource reading : sensor.readings()) {
            out.writeString(reading.path());
        }
        out.writeEndArray();
        out.writeArrayFieldStart("readings");
        for (Field field : sensor.description().readings()) {
            startField(out, field);
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeArrayFieldStart("channels");
        for (Description.Channel channel : sensor.description().channels()) {
            out.writeString(channel.name());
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
