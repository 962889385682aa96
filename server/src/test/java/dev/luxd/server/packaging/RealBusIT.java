package dev.luxd.server.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.server.Packet;
import dev.luxd.server.Program;
import dev.luxd.server.RawClient;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged jar on the path that a board takes: diozero, its native library and the I2C system calls. */
class RealBusIT {
    private static final int POST = 2;
    private static final int JSON = 50;
    private static final String SENSOR = "/sensors/vd6283";
    private static final String STEADY = "sensors: {vd6283: {chip: vd6283, bus: 1, interval: 100ms, flicker: off}}";
    private static final String OTP = "otp 3A 19 2C B1 94 AF 50 0B 5B 69 D4 8E 27 29 3D 09";
    private static final String RATES = "rate 1100 3000 900 2000 300 4000";

    /** The calibration bytes of red, blue and green are 3A, 2C and B1. A nibble is a sign and four 128ths a step. */
    private static final double LUX_AT_LOW_GAIN = lux(128 - 4 * 3, 128 - 4 * 2, 128 + 4 * 3);

    private static final double LUX_AT_HIGH_GAIN = lux(128 + 4 * 2, 128 + 4 * 4, 128 - 4);

    @TempDir
    Path folder;

    @TempDir
    Path workingFolder;

    @ParameterizedTest
    @MethodSource("javas")
    void readsTheRightLuxWithoutAWarningOrAStrayFile(Path java) throws Exception {
        FakeChip chip = chip(OTP, RATES);
        List<String> command = serve(STEADY);
        Path temporary = Files.createDirectory(folder.resolve("temporary"));
        command.set(0, java.toString());
        command.add(1, "-Djava.io.tmpdir=" + temporary);
        try (Program luxd = new Program(workingFolder, chip.environment(), command);
                RawClient client = luxd.client()) {
            client.set(SENSOR + "/gain", "5x");
            assertThat(illuminance(client)).isCloseTo(LUX_AT_LOW_GAIN, withinPercentage(0.1));
            client.set(SENSOR + "/gain", "50x");
            assertThat(illuminance(client)).isCloseTo(LUX_AT_HIGH_GAIN, withinPercentage(0.1));
            assertThat(client.json(SENSOR).get("simulated").asBoolean(true)).isFalse();

            luxd.terminate();
            luxd.exitStatus();
            assertThat(luxd.output().lines())
                    .allMatch(
                            line -> line.matches("(luxd \\S+ serves|listening|settings|.* automatic ranging off,) .*"));
        }
        assertThat(workingFolder.toFile().list()).singleElement().asString().matches("output\\d+\\.log");
        assertThat(temporary).isEmptyDirectory();
    }

    @ParameterizedTest
    @MethodSource("javas")
    void analysesARecordingWithoutAWarning(Path java) throws Exception {
        Files.write(
                folder.resolve("lamp.csv"),
                Stream.iterate(0, n -> n + 1)
                        .limit(20_000)
                        .map(n -> n / 2e4 + "," + (1 + 0.3 * Math.sin(2 * Math.PI * n / 200)))
                        .toList());
        List<String> command = Program.luxd("flicker", "lamp.csv");
        command.set(0, java.toString());
        assertThat(Program.run(folder, command.toArray(String[]::new)))
                .contains("100.0 Hz")
                .doesNotContainIgnoringCase("warning");
    }

    @Test
    void measuresFlickerOverI2cAlone() throws Exception {
        FakeChip chip = chip("ripple 120 0.3");
        try (Program luxd = start(chip, "sensors: {vd6283: {chip: vd6283, bus: 1, flicker: {every: 2s}}}");
                RawClient client = luxd.client()) {
            // The fake runs in real time, so a burst on a busy machine may be spoilt and the next one is needed.
            patiently().untilAsserted(() -> {
                JsonNode flicker = client.json(SENSOR + "/flicker");
                assertThat(flicker.path("frequency").asDouble()).isCloseTo(120, within(1.0));
                assertThat(flicker.path("modulation").asDouble()).isCloseTo(0.3, within(0.04));
            });
        }
    }

    @Test
    void aRequestedMeasurementIsOfTheLampThatIsThereNow() throws Exception {
        FakeChip chip = chip("ripple 100 0.3");
        try (Program luxd = start(chip, "sensors: {vd6283: {chip: vd6283, bus: 1, flicker: {every: 1h}}}");
                RawClient client = luxd.client()) {
            assertThat(illuminance(client)).isPositive();
            chip.scene("ripple 120 0.6");
            // A busy machine may spoil a burst, but no answer may be of the first lamp.
            patiently().until(() -> {
                JsonNode flicker = client.ask(
                                Packet.request(POST, SENSOR + "/flicker").with(Packet.ACCEPT, JSON))
                        .json();
                assertThat(flicker.path("frequency").asDouble(120)).isCloseTo(120, within(1.0));
                assertThat(flicker.has("reason"))
                        .isEqualTo(flicker.path("risk").asText().equals("unknown"));
                return flicker.path("risk").asText().equals("high");
            });
        }
    }

    @Test
    void darknessHasNoColourAndAReasonForItsUnknownRisk() throws Exception {
        FakeChip chip = chip("rate 0 0 0 0 0 0", "dark 1.48");
        try (Program luxd = start(chip, "sensors: {vd6283: {chip: vd6283, bus: 1, interval: 300ms}}");
                RawClient client = luxd.client()) {
            JsonNode frame = patiently()
                    .until(
                            () -> client.json(SENSOR + "/als"),
                            json -> json.path("counts_red").asDouble() > 2);
            assertThat(frame.fieldNames()).toIterable().contains("illuminance").doesNotContain("cct", "x", "y");
            assertThat(client.json(SENSOR + "/flicker").path("reason").asText()).isEqualTo("dark");
        }
    }

    @Test
    void aDimmedLampReadsRightThoughItsPulsesClipInEachStep() throws Exception {
        // With no factory correction, the fake's own rates are 799 lx at every gain.
        FakeChip chip = chip("otp 00 00 00 00 00 00 00 00 5B 69 D4 8E 27 29 3D 09", "pwm 100 0.1", "stepclip 1");
        try (Program luxd = start(chip, STEADY.replace("100ms", "250ms"));
                RawClient client = luxd.client()) {
            Set<Double> frameTimes = new HashSet<>();
            patiently().until(() -> {
                JsonNode frame = client.json(SENSOR + "/als");
                if (!frame.path("saturated").asBoolean()) {
                    // A frame of 100 ms may hold a pulse more or less. Unnoticed clipping would take off a third.
                    assertThat(frame.path("illuminance").asDouble()).isCloseTo(799, withinPercentage(10));
                    frameTimes.add(frame.path("time").asDouble());
                }
                return frameTimes.size() > 5;
            });
        }
    }

    @Test
    void anUnpluggedChipFailsOnceAndComesBackWithTheUsersSettings() throws Exception {
        FakeChip chip = chip(OTP, RATES);
        try (Program luxd = start(chip, STEADY);
                RawClient client = luxd.client()) {
            client.set(SENSOR + "/gain", "50x");
            client.set(SENSOR + "/exposure", "48ms");

            chip.scene("unplugged 1");
            awaitStatus(client, "failed");
            assertThat(client.json(SENSOR).get("error").asText()).contains("no answer from 0x20 on /dev/i2c-1");
            assertThat(client.ask(Packet.get(SENSOR + "/als")).code()).isEqualTo("5.03");

            int before = chip.writes().size();
            chip.scene(OTP, RATES);
            awaitStatus(client, "ok");
            assertThat(illuminance(client)).isCloseTo(LUX_AT_HIGH_GAIN, withinPercentage(0.1));
            // 30 steps of exposure, and green's gain code for 50x.
            assertThat(chip.writes().stream().skip(before)).contains("W 1E 1E", "W 28 02");
            luxd.awaitOutput("vd6283 is back");
            assertThat(luxd.output().lines().dropWhile(line -> !line.startsWith("settings are kept")))
                    .satisfiesExactly(
                            line -> assertThat(line).startsWith("settings"),
                            line -> assertThat(line).contains("vd6283 has automatic ranging off"),
                            line -> assertThat(line).contains("vd6283 has failed: no answer"),
                            line -> assertThat(line).endsWith("vd6283 is back"));
        }
    }

    @Test
    void sigtermPowersTheChipDown() throws Exception {
        FakeChip chip = chip();
        try (Program luxd = start(chip, STEADY);
                RawClient client = luxd.client()) {
            assertThat(illuminance(client)).isPositive();
            luxd.terminate();
            assertThat(luxd.exitStatus()).isEqualTo(143);
        }
        // As ST's driver ends: a soft reset, and an OTP reload, without which the idle current is high.
        assertThat(chip.writes()).endsWith("W FE 01", "W FE 00", "W 58 00", "W 71 01");
    }

    @Test
    void scanPrintsAConfigurationThatLoads() throws Exception {
        FakeChip chip = chip();
        try (Program scan = new Program(folder, chip.environment(), Program.luxd("scan", "--bus", "1"))) {
            assertThat(scan.exitStatus()).as(scan.output()).isZero();
            assertThat(scan.output()).contains("chip: vd6283", "address: 0x20");
            assertThat(chip.writes()).isEmpty();
            try (Program luxd = start(chip, scan.output().replace("port: 8683", "port: 0"));
                    RawClient client = luxd.client()) {
                assertThat(illuminance(client)).isPositive();
            }
        }
    }

    @Test
    void scanWarnsOfAnAdapterWithoutBlockTransfers() throws Exception {
        try (Program scan = new Program(folder, chip("functions 37F0000").environment(), Program.luxd("scan"))) {
            assertThat(scan.exitStatus()).as(scan.output()).isZero();
            assertThat(scan.output())
                    .contains("warning: the adapter of /dev/i2c-1 cannot make I2C block transfers", "chip: vd6283");
        }
    }

    @Test
    void scanPrintsAnUnknownId() throws Exception {
        try (Program scan = new Program(folder, chip("id 9F").environment(), Program.luxd("scan"))) {
            assertThat(scan.exitStatus()).as(scan.output()).isOne();
            assertThat(scan.output())
                    .contains("0x20 on /dev/i2c-1 answers, but is not a known sensor: its id reads 0x9f at 0x00")
                    .doesNotContain("warning");
        }
    }

    @Test
    void aMissingBusGivesAdviceAndTheServerGoesOn() throws Exception {
        List<String> command = serve("sensors: {vd6283: {chip: vd6283, bus: 251}}");
        try (Program luxd = new Program(workingFolder, Map.of(), command);
                RawClient client = luxd.client()) {
            luxd.awaitOutput("/dev/i2c-251 does not exist: enable I2C");
            awaitStatus(client, "failed");
            assertThat(client.ask(Packet.get(SENSOR + "/als")).code()).isEqualTo("5.03");
            assertThat(client.json("/status").has("uptime")).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--port", "--dtls-port", "--web-port"})
    void aTakenPortFailsTheStartAndTouchesNoChip(String option) throws Exception {
        FakeChip chip = chip();
        InetAddress loopback = InetAddress.getByName("127.0.0.1");
        try (DatagramSocket udp = new DatagramSocket(0, loopback);
                ServerSocket tcp = new ServerSocket(0, 1, loopback)) {
            String port = String.valueOf(option.equals("--web-port") ? tcp.getLocalPort() : udp.getLocalPort());
            List<String> command = serve(STEADY + """

                    web: {port: 0}
                    dtls: {port: 0, clients: [{identity: test, psk: "only for this test"}]}
                    """);
            command.addAll(List.of(option, port));
            try (Program luxd = new Program(workingFolder, chip.environment(), command)) {
                assertThat(luxd.awaitOutput("(?m)^(luxd: |listening).*").group())
                        .startsWith("luxd: ")
                        .contains(port);
                assertThat(luxd.exitStatus()).isOne();
            }
        }
        assertThat(chip.writes()).isEmpty();
    }

    /** This Java, and every other from 17 on that is installed in the usual place. */
    static TreeSet<Path> javas() throws IOException {
        List<Path> homes = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
        for (String name :
                Objects.requireNonNullElse(Path.of("/usr/lib/jvm").toFile().list(), new String[0])) {
            Path release = Path.of("/usr/lib/jvm", name, "release");
            if (Files.exists(release)
                    && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*")) {
                homes.add(release.getParent());
            }
        }
        TreeSet<Path> javas = new TreeSet<>();
        for (Path home : homes) {
            javas.add(home.resolve("bin/java").toRealPath());
        }
        return javas;
    }

    /**
     * ST's formula on {@link #RATES}, which are 256ths of a count for 1.6 ms at gain 1, with calibration factors in
     * 128ths. Its coefficients are for counts in 100.8 ms.
     */
    private static double lux(int red, int blue, int green) {
        return (-0.028752 * 1100 * red - 0.120614 * 900 * blue + 0.506372 * 2000 * green) / 128 / 256 * 100.8 / 1.6;
    }

    private FakeChip chip(String... scene) throws IOException, InterruptedException {
        FakeChip chip = FakeChip.compile(folder);
        chip.scene(scene);
        return chip;
    }

    private List<String> serve(String yaml) throws IOException {
        Path file = Files.writeString(folder.resolve("luxd.yaml"), "state-dir: state\ncoap: {port: 0}\n" + yaml);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        return Program.luxd("serve", "--config", file.toString());
    }

    private Program start(FakeChip chip, String yaml) throws IOException {
        return new Program(workingFolder, chip.environment(), serve(yaml));
    }

    private static double illuminance(RawClient client) {
        return client.json(SENSOR + "/als").get("illuminance").asDouble();
    }

    private static void awaitStatus(RawClient client, String status) {
        patiently().until(() -> client.json(SENSOR).get("status").asText(), status::equals);
    }

    private static ConditionFactory patiently() {
        return await().atMost(Duration.ofSeconds(60));
    }
}
