package dev.luxd.linkformat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReferenceCasesTest {
    private static final String FOLDER = System.getProperty("luxd.reference", "");
    private static final int KNOWN_CASES = 72;

    /** Without the data there is a placeholder for each case, so that the report shows how many were skipped. */
    static List<Named<JsonNode>> cases() throws IOException {
        if (FOLDER.isEmpty()) {
            return Collections.nCopies(KNOWN_CASES, Named.of("not available", MissingNode.getInstance()));
        }
        List<Named<JsonNode>> cases = new ArrayList<>();
        for (JsonNode one : new ObjectMapper().readTree(new File(FOLDER, "protocol/link-format-cases.json"))) {
            cases.add(Named.of(one.get("name").asText(), one));
        }
        assertThat(cases).hasSizeGreaterThanOrEqualTo(KNOWN_CASES);
        return cases;
    }

    @ParameterizedTest
    @MethodSource("cases")
    void parsesAsLabelled(JsonNode one) {
        assumeFalse(FOLDER.isEmpty(), "needs the reference data: -Dluxd.reference=FOLDER");
        String input = one.get("input").asText();
        if (one.has("error") || one.has("lenient")) {
            assertThatThrownBy(() -> LinkFormat.parseStrict(input)).isInstanceOf(LinkFormatException.class);
        } else {
            assertThat(LinkFormat.parseStrict(input)).isEqualTo(links(one));
            assertThat(LinkFormat.parseStrict(LinkFormat.encode(links(one)))).isEqualTo(links(one));
        }
        if (one.has("error")) {
            assertThatThrownBy(() -> LinkFormat.parseTolerant(input)).isInstanceOf(LinkFormatException.class);
        } else {
            assertThat(LinkFormat.parseTolerant(input)).isEqualTo(links(one));
        }
    }

    private static List<Link> links(JsonNode one) {
        List<Link> links = new ArrayList<>();
        for (JsonNode expected : one.get("links")) {
            Link link = Link.to(expected.get("target").asText());
            for (JsonNode attribute : expected.get("attrs")) {
                link = link.with(attribute.get(0).asText(), attribute.get(1).textValue());
            }
            links.add(link);
        }
        return links;
    }
}
