package dev.luxd.server.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.text.Messages;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** Reads a YAML file into {@link ConfigNode}s. */
final class YamlReader {
    private static final int MAX_LENGTH = 64 * 1024;
    private static final int MAX_DEPTH = 8;

    private final Path file;
    private final YAMLParser in;

    private YamlReader(Path file, YAMLParser in) {
        this.file = file;
        this.in = in;
    }

    static ConfigNode read(Path file) {
        StringBuilder text = new StringBuilder();
        try (BufferedReader reader = TextFiles.open(file)) {
            for (int c = reader.read(); c >= 0 && text.length() <= MAX_LENGTH; c = reader.read()) {
                text.append((char) c);
            }
        } catch (IOException e) {
            throw new ConfigException(file.toString(), "cannot read it: " + Messages.why(e));
        }
        if (text.length() > MAX_LENGTH) {
            throw new ConfigException(file.toString(), "a configuration has at most " + MAX_LENGTH + " characters");
        }
        // Text copied from a web page has no-break spaces around its keys, and DOS editors end a file with Ctrl-Z.
        return parse(
                file,
                Pattern.compile("(?m)^[ \u00A0-]*+([\\w-]++:[ \u00A0]++)?")
                        .matcher(text)
                        .replaceAll(start -> start.group().replace('\u00A0', ' '))
                        .replaceFirst("\u001A\\s*+$", ""));
    }

    private static ConfigNode parse(Path file, String text) {
        try (YAMLParser in = new YAMLFactory().createParser(text)) {
            YamlReader yaml = new YamlReader(file, in);
            if (in.nextToken() == null) {
                throw new ConfigException(file + ":1", "the file is empty; it needs at least 'sensors'");
            }
            ConfigNode root = yaml.node("the file", yaml.line(), 0);
            if (in.nextToken() != null && !in.getText().isEmpty()) {
                throw yaml.error("a second document begins here; remove the '---' before it");
            }
            return root;
        } catch (JsonProcessingException e) {
            // SnakeYAML's full message shows the line, which may hold a key.
            if (e.getCause() instanceof MarkedYAMLException marked && marked.getProblemMark() != null) {
                int line = marked.getProblemMark().getLine() + 1;
                Mark context = marked.getContextMark();
                String from = "";
                if (context != null && context.getLine() + 1 != line) {
                    from = ", " + marked.getContext() + " from line " + (context.getLine() + 1);
                }
                throw new ConfigException(file + ":" + line, "not valid YAML: " + marked.getProblem() + from);
            }
            throw new ConfigException(file.toString(), "not valid YAML; is it a text file?");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ConfigNode node(String name, int line, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw error("nested deeper than any configuration is");
        } else if (in.isCurrentAlias() || in.getTypeId() != null) {
            throw error("YAML aliases and tags are not supported; quote a value that begins with * or !");
        }
        List<ConfigNode> children = new ArrayList<>();
        if (in.isExpectedStartObjectToken()) {
            while (in.nextToken() == JsonToken.FIELD_NAME) {
                String key = in.currentName();
                int keyLine = line();
                in.nextToken();
                children.add(node(key, keyLine, depth + 1));
            }
            return new ConfigNode(file, line, name, ConfigNode.Kind.MAP, "", children);
        }
        if (in.isExpectedStartArrayToken()) {
            while (in.nextToken() != JsonToken.END_ARRAY) {
                children.add(node(name, line(), depth + 1));
            }
            return new ConfigNode(file, line, name, ConfigNode.Kind.LIST, "", children);
        }
        String text = in.currentToken() == JsonToken.VALUE_NULL ? "" : in.getText();
        if (text.indexOf('\uFFFD') >= 0) {
            throw error(name + " has a character that is not UTF-8; save the file as UTF-8");
        } else if (text.matches("(?s)[“„‘].*[”“’]")) {
            throw error(name + " stands in typographic quotes; use straight ones");
        }
        return new ConfigNode(file, line, name, ConfigNode.Kind.SCALAR, text, children);
    }

    private int line() {
        return in.currentTokenLocation().getLineNr();
    }

    private ConfigException error(String problem) {
        return new ConfigException(file + ":" + line(), problem);
    }
}
