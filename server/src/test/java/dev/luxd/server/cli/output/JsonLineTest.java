package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.junit.jupiter.api.Test;

class JsonLineTest {
    @Test
    void namesAndValuesAreEscapedToPrintableAscii() {
        String text = "\n\t\u001b\u007fü😀\"\\/~";
        String escaped = "\"\\u000a\\u0009\\u001b\\u007f\\u00fc\\ud83d\\ude00\\\"\\\\/~\"";
        assertThat(JsonLine.of(JsonNodeFactory.instance.objectNode().put(text, text)))
                .isEqualTo("{" + escaped + ":" + escaped + "}");
    }

    @Test
    void theDeepestBodyThatCanBeReadCanBePrinted() {
        String body = "[".repeat(1000) + "]".repeat(1000);
        assertThat(JsonLine.of(ResponseFields.of(50, body.getBytes(UTF_8)).fields()))
                .isEqualTo("{\"value\":" + body + "}");
    }
}
