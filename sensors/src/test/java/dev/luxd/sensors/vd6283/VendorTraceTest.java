package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.TestData;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.vd6283.Vd6283.Mode;
import dev.luxd.sensors.vd6283.VendorTrace.Call;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the recordings of ST's driver 2.2.6: the same transfers in the same order, and the same results. */
class VendorTraceTest {
    /** Calls that ST refuses without a transfer, and that the types of this driver cannot even express. */
    private static final Set<String> INEXPRESSIBLE = Set.of(
            "Start(ALS_SINGLE_SHOT, mask=0x40)",
            "Start(FLICKER, mask=0x03)",
            "SetControl(ALS_AUTOGAIN_CTRL, 1)",
            "SetControl(WA_STATE, 1)");

    private static final Map<String, FlickerOutput> OUTPUTS = Map.of(
            "ANALOG_CFG_1", FlickerOutput.ANALOG_GPIO1,
            "DIGITAL_PDM", FlickerOutput.DIGITAL_PDM,
            "ANALOG_CFG_2", FlickerOutput.ANALOG_GPIO2,
            "ZC_CFG_1", FlickerOutput.ZERO_CROSSING_GPIO1,
            "ZC_CFG_2", FlickerOutput.ZERO_CROSSING_GPIO2);

    private final VendorTrace trace = new VendorTrace();
    private final FakeTime time = new FakeTime();
    private Vd6283 driver;
    private FlickerOutput output;
    private Mode running;

    static List<String> traceNames() throws IOException {
        try (Stream<Path> files = Files.list(TestData.resource("vd6283-traces"))) {
            List<String> names = files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".trace"))
                    .map(name -> name.replace(".trace", ""))
                    .sorted()
                    .toList();
            assertThat(names).hasSizeGreaterThanOrEqualTo(21);
            return names;
        }
    }

    @ParameterizedTest
    @MethodSource("traceNames")
    void behavesAsStsDriver(String name) throws IOException {
        List<Call> calls = VendorTrace.calls(name);
        if (!calls.get(0).text().equals("Init()")) {
            check(VendorTrace.calls("init").get(0));
        }
        for (Call call : calls) {
            boolean stopsAnotherMode =
                    running != null && call.text().startsWith("Stop(ALS") && mode(call.text()) != running;
            if (INEXPRESSIBLE.contains(call.text()) || stopsAnotherMode) {
                assertThat(call.status()).isNotEqualTo("NO_ERROR");
                assertThat(call.transfers()).isEmpty();
            } else {
                check(withDeliberateDifferences(name, call));
            }
        }
    }

    private static Call withDeliberateDifferences(String name, Call call) {
        if (name.equals("init-wrong-id")) {
            // ST goes on to reset whichever device answered.
            return new Call(call.text(), call.transfers().subList(0, 2), call.status(), "");
        }
        if (call.text().equals("SetControl(PEDESTAL_VALUE, 9)")) {
            // ST cuts the value to three bits, and writes 1.
            return new Call(call.text(), List.of(), "INVALID_PARAMS", "");
        }
        if (call.text().startsWith("SetFlickerOutputType") && call.status().equals("ALREADY_STARTED")) {
            // The output is an argument of the start, so only a second start could change it.
            return new Call("Start(FLICKER, mask=0x20)", call.transfers(), call.status(), "");
        }
        return call;
    }

    private void check(Call call) {
        trace.expect(call.transfers());
        try {
            assertThat("NO_ERROR " + invoke(call.text()))
                    .as(call.text())
                    .isEqualTo(call.status() + " " + call.values());
        } catch (SensorException e) {
            assertThat(call.status()).as(call.text()).isIn(statuses(e.reason()));
        } catch (IllegalArgumentException e) {
            assertThat(call.status()).as(call.text()).isEqualTo("INVALID_PARAMS");
        }
        assertThat(trace.remainingTransfers()).as(call.text()).isEmpty();
    }

    private static List<String> statuses(Reason reason) {
        return switch (reason) {
            case WRONG_CHIP, TIMEOUT, BAD_CALIBRATION -> List.of("INIT");
            // ST calls a channel in use an invalid parameter.
            case RUNNING -> List.of("ALREADY_STARTED", "INVALID_PARAMS");
            case NOT_RUNNING -> List.of("NOT_STARTED");
            case CLOSED -> List.of("INVALID_DEVICE_ID");
            default -> List.of();
        };
    }

    private String invoke(String call) {
        String[] words = call.replaceAll("\\w+=", "").split("[(), ]+");
        return switch (words[0]) {
            case "GetProductVersion" -> "device=0x%02X revision=0x%02X".formatted(driver.deviceId(), driver.revision());
            case "GetUid" -> "uid=" + driver.uid();
            case "GetExposureTime" -> applied(driver.exposure());
            case "SetExposureTime" -> applied(driver.setExposure(micros(words[1])));
            case "GetInterMeasurementTime" -> applied(driver.interMeasurement());
            case "SetInterMeasurementTime" -> applied(driver.setInterMeasurement(micros(words[1])));
            case "GetGain" -> applied(driver.gain(channel(words[1])));
            case "SetGain" -> applied(driver.setGain(channel(words[1]), Integer.decode(words[2]) / 256.0));
            case "FlickerAutoGain" ->
                applied(driver.autoGainFlicker(
                                channel(words[1]),
                                output,
                                Duration.ofMillis(Long.parseLong(words[2])),
                                Waiter.patient(time))
                        .orElseThrow());
            case "GetAlsValues" ->
                driver.poll()
                        .map(reading -> "valid=1 raw=%s calibrated=%s"
                                .formatted(list(reading, Reading.Count::raw), list(reading, Reading.Count::calibrated)))
                        .orElse("valid=0");
            case "GetControl" -> "value=" + control(words[1]);
            default -> {
                act(words);
                yield "";
            }
        };
    }

    private void act(String[] words) {
        switch (words[0] + (words.length > 1 && words[1].equals("FLICKER") ? "Flicker" : "")) {
            case "Init" -> driver = Vd6283.open(trace, time);
            case "Term" -> driver.close();
            case "SetControl" -> control(words[1], Integer.parseInt(words[2]));
            case "SetFlickerOutputType" -> output = OUTPUTS.get(words[1]);
            case "StartFlicker" ->
                driver.startFlicker(channels(words[2]).iterator().next(), output);
            case "StopFlicker" -> driver.stopFlicker();
            case "Start" -> {
                driver.start(mode(words[1]), channels(words[2]));
                running = mode(words[1]);
            }
            case "Stop" -> {
                driver.stop();
                running = null;
            }
            default -> throw new AssertionError("unknown call " + words[0]);
        }
    }

    private int control(String name) {
        return switch (name) {
            case "PEDESTAL_ENABLE" -> driver.isPedestalEnabled() ? 1 : 0;
            case "PEDESTAL_VALUE" -> driver.pedestal();
            case "OUTPUT_DARK_ENABLE" -> driver.isDark() ? 1 : 0;
            case "SDA_DRIVE_VALUE_MA" -> driver.sdaDrive();
            case "OTP_USAGE_ENABLE" -> driver.isOtpEnabled() ? 1 : 0;
            case "SATURATION_VALUE" -> driver.saturationCount();
            default -> throw new AssertionError("unknown control " + name);
        };
    }

    private void control(String name, int value) {
        switch (name) {
            case "PEDESTAL_ENABLE" -> driver.setPedestalEnabled(value == 1);
            case "PEDESTAL_VALUE" -> driver.setPedestal(value);
            case "OUTPUT_DARK_ENABLE" -> driver.setDark(value == 1);
            case "SDA_DRIVE_VALUE_MA" -> driver.setSdaDrive(value);
            case "OTP_USAGE_ENABLE" -> driver.setOtpEnabled(value == 1);
            default -> throw new AssertionError("unknown control " + name);
        }
    }

    private static String list(Reading reading, Function<Reading.Count, Integer> value) {
        return Arrays.stream(Channel.values())
                .map(channel -> reading.counts().containsKey(channel) ? "" + value.apply(reading.count(channel)) : "-")
                .collect(Collectors.joining(","));
    }

    private static Mode mode(String text) {
        return text.contains("ALS_SYNCHRONOUS") ? Mode.CONTINUOUS : Mode.SINGLE_SHOT;
    }

    private static Channel channel(String number) {
        return Channel.values()[Integer.parseInt(number) - 1];
    }

    private static Set<Channel> channels(String mask) {
        Set<Channel> channels = EnumSet.allOf(Channel.class);
        channels.removeIf(channel -> (Integer.decode(mask) >> channel.ordinal() & 1) == 0);
        return channels;
    }

    private static Duration micros(String number) {
        return Duration.of(Long.parseLong(number), ChronoUnit.MICROS);
    }

    private static String applied(Duration time) {
        return "applied_us=" + time.toNanos() / 1000;
    }

    private static String applied(Gain gain) {
        return "applied=0x%04X".formatted(Math.round(gain.factor() * 256));
    }
}
