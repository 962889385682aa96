package dev.luxd.sensors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The folder of vendor traces and recordings, which is not part of this repository. */
public final class Reference {
    private Reference() {}

    /** A file in it; skips the calling test where the folder is not given. */
    public static Path file(String name) {
        String folder = System.getProperty("luxd.reference", "");
        assumeTrue(!folder.isEmpty(), "needs the reference data: -Dluxd.reference=FOLDER");
        return Path.of(folder, name);
    }

    /** The rows of a comma-separated table in it, by column name. */
    public static List<Map<String, String>> table(String name) throws IOException {
        List<String> lines = Files.readAllLines(file(name));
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
        assertThat(rows).as(name).isNotEmpty();
        return rows;
    }
}
