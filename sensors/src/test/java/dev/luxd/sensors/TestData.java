package dev.luxd.sensors;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds and reads the data files of tests. The README in src/test/resources says where they come from. */
public final class TestData {
    static final String REFERENCE_PROPERTY = "luxd.reference";

    private TestData() {}

    /** A file or folder in src/test/resources. */
    public static Path resource(String name) {
        URL url = TestData.class.getResource("/" + name);
        assertThat(url).as("the test resource %s", name).isNotNull();
        try {
            return Path.of(url.toURI());
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * A file of other people's data, for a test marked {@link NeedsReferenceData}. Without the folder this fails
     * rather than aborts, because Surefire leaves a test out of its report if its factory aborts.
     */
    public static Path reference(String name) {
        String folder = System.getProperty(REFERENCE_PROPERTY, "");
        assertThat(folder)
                .withFailMessage("a test that reads %s must be marked @NeedsReferenceData", name)
                .isNotEmpty();
        return Path.of(folder, name);
    }

    /** The rows of a comma-separated table, by column name. */
    public static List<Map<String, String>> table(Path file) throws IOException {
        List<String> lines = Files.readAllLines(file);
        String[] columns = lines.get(0).split(",");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] cells = line.split(",", columns.length);
            Map<String, String> row = new LinkedHashMap<>();
            for (int i = 0; i < cells.length; i++) {
                row.put(columns[i], cells[i]);
            }
            rows.add(row);
        }
        assertThat(rows).as("%s", file).isNotEmpty();
        return rows;
    }
}
