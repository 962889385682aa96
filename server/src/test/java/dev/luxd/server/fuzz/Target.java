package dev.luxd.server.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.linkformat.Link;
import dev.luxd.linkformat.LinkFilter;
import dev.luxd.linkformat.LinkFormat;
import dev.luxd.linkformat.LinkFormatException;
import dev.luxd.sensors.catalog.Chips;
import dev.luxd.sensors.chip.Value;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.flicker.Recording;
import dev.luxd.server.Refusal;
import dev.luxd.server.coap.tcp.FrameStream;
import dev.luxd.server.config.CommandLineOverrides;
import dev.luxd.server.config.ConfigException;
import dev.luxd.server.config.ConfigFile;
import dev.luxd.server.format.BodyDecoder;
import dev.luxd.server.format.ContentFormat;
import dev.luxd.server.observe.Conditions;
import dev.luxd.server.observe.NotificationTrigger;
import dev.luxd.server.resource.FlickerFields;
import dev.luxd.server.settings.SensorSettings;
import dev.luxd.server.settings.SettingsSchema;
import dev.luxd.server.simulation.SimulatedScene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * Each reader of outside input. It may refuse an input in its own way; anything else that it throws is a fault.
 * {@code .ci/fuzz} runs Jazzer on the one that the property {@code luxd.target} names.
 */
public enum Target {
    LINKS {
        @Override
        void read(byte[] input) {
            String text = new String(input, UTF_8);
            List<Link> links;
            try {
                links = LinkFormat.parseTolerant(text);
            } catch (LinkFormatException refused) {
                assertThatThrownBy(() -> LinkFormat.parseStrict(text)).isInstanceOf(LinkFormatException.class);
                return;
            }
            String encoded = LinkFormat.encode(links);
            assertThat(LinkFormat.encode(LinkFormat.parseTolerant(encoded))).isEqualTo(encoded);
            links.forEach(link -> List.of(link.size(), link.title(), link.contentFormats(), link.relations()));
            try {
                assertThat(LinkFormat.parseStrict(text)).isEqualTo(links);
            } catch (LinkFormatException refused) {
                assertThat(refused.position()).isBetween(0, text.length());
            }
        }
    },
    BODIES {
        @Override
        void read(byte[] input) {
            for (ContentFormat format : ContentFormat.values()) {
                refusable(() -> SETTINGS.fill(BodyDecoder.values(input, format), "a/"));
                refusable(() -> SimulatedScene.SCHEMA.fill(BodyDecoder.patch(input, format), "a/"));
                if (format.isSenml()) {
                    refusable(() -> BodyDecoder.fetch(input, format));
                }
            }
        }
    },
    QUERIES {
        @Override
        void read(byte[] input) {
            List<String> query = List.of(new String(input, UTF_8).split("&"));
            LinkFilter.of(query).test(Link.to("/a").with("rt", "b c").with("obs"));
            refusable(() -> {
                NotificationTrigger trigger = new NotificationTrigger(
                        Conditions.parse(query, Conditions.Kind.NUMBER), Optional.of(new Value.Quantity(1)), 0);
                trigger.sample(Optional.of(new Value.Quantity(2)));
                if (trigger.isDue(1000)) {
                    trigger.reported(1000);
                }
                assertThat(trigger.timeUntilNextCheck(1000)).isPositive();
            });
        }
    },
    FRAMES {
        @Override
        void read(byte[] input) {
            FrameStream.check(input);
        }
    },
    CONFIGURATION {
        @Override
        void read(byte[] input) throws IOException {
            // Keys that name a file would have the fuzzer open any file on the machine.
            if (!new String(input, UTF_8)
                    .replace("\0", "")
                    .matches("(?is).*(waveform|file|key|certificate|ca\\W|\\\\).*")) {
                withFile(input, file -> {
                    try {
                        ConfigFile.read(file, CommandLineOverrides.NONE);
                    } catch (ConfigException refused) {
                        assertThat(refused).hasMessageStartingWith(file.toString());
                    }
                });
            }
        }
    },
    WAVEFORMS {
        @Override
        void read(byte[] input) throws IOException {
            withFile(input, file -> {
                try {
                    FlickerFields.json(
                            Recording.read(
                                            file,
                                            input.length % 4 == 0 ? OptionalDouble.of(8000) : OptionalDouble.empty())
                                    .analyse(),
                            Values.NONE);
                } catch (IOException refused) {
                    assertThat(refused).hasMessageContaining(file.getFileName().toString());
                }
            });
        }
    };

    private static final SettingsSchema SETTINGS =
            new SensorSettings(Chips.named("apds9930").orElseThrow()).schema();

    abstract void read(byte[] input) throws IOException;

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        valueOf(System.getProperty("luxd.target").toUpperCase(Locale.ROOT)).read(input);
    }

    private static void refusable(Runnable reading) {
        try {
            reading.run();
        } catch (Refusal refused) {
            assertThat(refused.getMessage()).hasLineCount(1);
        }
    }

    private static void withFile(byte[] content, Consumer<Path> reading) throws IOException {
        Path file = Files.createTempFile("fuzz", "");
        try {
            reading.accept(Files.write(file, content));
        } finally {
            Files.delete(file);
        }
    }
}
