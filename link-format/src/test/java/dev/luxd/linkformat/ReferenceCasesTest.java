package dev.luxd.linkformat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ReferenceCasesTest {
    @TestFactory
    List<DynamicTest> everyCaseParsesAsLabelled() throws IOException {
        String folder = System.getProperty("luxd.reference", "");
        assumeTrue(!folder.isEmpty(), "needs the reference data: -Dluxd.reference=FOLDER");
        List<DynamicTest> tests = new ArrayList<>();
        for (JsonNode one : new ObjectMapper().readTree(new File(folder, "protocol/link-format-cases.json"))) {
            tests.add(DynamicTest.dynamicTest(one.get("name").asText(), () -> check(one)));
        }
        assertThat(tests).hasSizeGreaterThanOrEqualTo(72);
        return tests;
    }

    private static void check(JsonNode one) {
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
