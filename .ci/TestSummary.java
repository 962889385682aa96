import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Adds up the modules' test reports, and fails if a test failed or was skipped. Its argument is the reference folder. If
 * that is empty, the tests that need the folder may be skipped, and are listed.
 */
final class TestSummary {
    /** How a test of other people's data words the reason for its skip. */
    private static final String NEEDS_REFERENCE = "needs the reference data";

    private final boolean hasReference;
    private final Map<String, Integer> leftOut = new TreeMap<>();
    private final List<String> problems = new ArrayList<>();
    private int passed;
    private int failed;
    private int skipped;

    private TestSummary(boolean hasReference) {
        this.hasReference = hasReference;
    }

    public static void main(String[] args) throws Exception {
        TestSummary summary = new TestSummary(!args[0].isEmpty());
        for (Path report : reports()) {
            summary.addSuite(DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .parse(report.toFile())
                    .getDocumentElement());
        }
        if (summary.passed == 0) {
            summary.problems.add("no test passed");
        }
        summary.print();
        System.exit(summary.problems.isEmpty() ? 0 : 1);
    }

    private static List<Path> reports() throws IOException {
        var isReport = Path.of(".").getFileSystem().getPathMatcher("glob:./*/target/*-reports/TEST-*.xml");
        try (Stream<Path> files = Files.walk(Path.of("."), 4)) {
            return files.filter(isReport::matches).sorted().toList();
        }
    }

    private void addSuite(Element suite) {
        NodeList tests = suite.getElementsByTagName("testcase");
        // A class whose set-up or list of cases is aborted leaves a report with no test, and no skip.
        if (tests.getLength() == 0) {
            problems.add(suite.getAttribute("name") + " ran no test, and gave no reason");
        }
        for (int i = 0; i < tests.getLength(); i++) {
            addTest((Element) tests.item(i));
        }
    }

    private void addTest(Element test) {
        String name =
                test.getAttribute("classname") + "." + test.getAttribute("name").replaceFirst("[(\\[{].*", "");
        if (has(test, "failure") || has(test, "error")) {
            failed++;
            problems.add(name + " failed");
        } else if (test.getElementsByTagName("skipped").item(0) instanceof Element skip) {
            skipped++;
            String reason = (skip.getAttribute("message") + skip.getTextContent()).strip();
            if (!hasReference && reason.contains(NEEDS_REFERENCE)) {
                leftOut.merge(name, 1, Integer::sum);
            } else {
                problems.add(
                        name + " was skipped: " + reason.lines().findFirst().orElse("no reason given"));
            }
        } else {
            passed++;
        }
    }

    private static boolean has(Element test, String tag) {
        return test.getElementsByTagName(tag).getLength() > 0;
    }

    private void print() {
        if (!leftOut.isEmpty()) {
            System.out.println("Left out, since they read other people's data and there is no reference folder:");
            leftOut.forEach((name, count) -> System.out.printf("%5d %s%n", count, name));
        }
        problems.forEach(problem -> System.out.println("ERROR: " + problem));
        System.out.printf("%d passed, %d failed, %d skipped%n", passed, failed, skipped);
    }
}
