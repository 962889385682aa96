package dev.luxd.server.web;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.interactions.PointerInput;
import org.openqa.selenium.interactions.Sequence;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The machine's own Chromium, headless. Both programs are named to Selenium, so that it downloads nothing. */
final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--window-size=1280,1000",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP board.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setAcceptInsecureCerts(true);
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
    }

    private static File onPath(String name) {
        Optional<File> found = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst();
        assumeTrue(found.isPresent(), "needs the program " + name);
        return found.orElseThrow();
    }

    void open(URI page) {
        driver.get("about:blank");
        complaints();
        driver.get(page.toString());
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    String text(String selector) {
        return find(selector).getText();
    }

    /** Replaces what a box holds, and presses Enter. */
    void type(String selector, String text) {
        find(selector).sendKeys(Keys.chord(Keys.CONTROL, "a"), text, Keys.ENTER);
    }

    /** Presses a key wherever the focus is. */
    void press(Keys key) {
        new Actions(driver).sendKeys(key).perform();
    }

    /** Presses the button with this text or name, inside an element. */
    void press(String selector, String name) {
        find(selector)
                .findElement(By.xpath(".//button[.='" + name + "' or @aria-label='" + name + "']"))
                .click();
    }

    /** Moves the mouse to a share of an element's width. */
    void point(String selector, double share) {
        WebElement element = inView(selector);
        new Actions(driver, Duration.ZERO)
                .moveToElement(element, fromMiddle(element, share), 0)
                .perform();
    }

    /** Drags between two shares of an element's width; between equal ones, that is a click or a tap. */
    void drag(PointerInput.Kind kind, String selector, double from, double to) {
        WebElement element = inView(selector);
        PointerInput pointer = new PointerInput(kind, kind.name());
        PointerInput.Origin middle = PointerInput.Origin.fromElement(element);
        driver.perform(List.of(new Sequence(pointer, 0)
                .addAction(pointer.createPointerMove(Duration.ZERO, middle, fromMiddle(element, from), 0))
                .addAction(pointer.createPointerDown(0))
                .addAction(pointer.createPointerMove(Duration.ZERO, middle, fromMiddle(element, to), 0))
                .addAction(pointer.createPointerUp(0))));
    }

    private WebElement inView(String selector) {
        WebElement element = find(selector);
        driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", element);
        return element;
    }

    private static int fromMiddle(WebElement element, double share) {
        return (int) Math.round((share - 0.5) * element.getSize().width);
    }

    /** The text of a link's download, as the browser saves it in a folder. */
    String download(String selector, Path folder) throws IOException {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
        WebElement link = inView(selector);
        Path file = folder.resolve(link.getDomAttribute("download"));
        link.click();
        await().atMost(Duration.ofSeconds(60)).until(() -> file.toFile().length() > 0);
        return Files.readString(file);
    }

    /** The value of a script's expression, which may await. */
    Object evaluate(String expression) {
        return driver.executeScript("return (async () => " + expression + ")()");
    }

    /** Whether the page is wider than a phone's screen. */
    boolean overflowsAPhone() {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 340, "height", 700, "deviceScaleFactor", 1, "mobile", false));
        Object wider = driver.executeAsyncScript("""
                const page = document.documentElement;
                requestAnimationFrame(() => setTimeout(() => arguments[0](page.scrollWidth > page.clientWidth)));""");
        driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        return Boolean.TRUE.equals(wider);
    }

    /** Script errors, breaches of the content policy and failed requests since the last call. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
