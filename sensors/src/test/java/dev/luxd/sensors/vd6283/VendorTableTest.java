package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.luxd.sensors.FakeTime;
import dev.luxd.sensors.NeedsReferenceData;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.TestData;
import dev.luxd.sensors.light.Chromaticity;
import dev.luxd.sensors.light.Xyz;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.StringJoiner;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Checks every row of the tables made with ST's driver 2.2.6, and the frames of a real chip. */
class VendorTableTest {
    private final InMemoryRegisters chip = new InMemoryRegisters();

    @Test
    void exposuresRoundAsSts() throws IOException {
        Vd6283 driver = open();
        for (Map<String, String> row : table("exposure")) {
            assertThat(driver.setExposure(micros(row, "requested_us"))).isEqualTo(micros(row, "applied_us"));
            assertRegisters(row, "1D", "1E");
        }
    }

    @Test
    void interMeasurementTimesRoundAsSts() throws IOException {
        Vd6283 driver = open();
        for (Map<String, String> row : table("inter-measurement")) {
            assertThat(driver.setInterMeasurement(micros(row, "requested_us"))).isEqualTo(micros(row, "applied_us"));
            assertRegisters(row, "04");
        }
    }

    @Test
    void gainsRoundAsSts() throws IOException {
        Vd6283 driver = open();
        for (Map<String, String> row : table("gain")) {
            assertThat(driver.setGain(Channel.RED, factor(row, "requested_8_8")).factor())
                    .isEqualTo(factor(row, "applied_8_8"));
            assertRegisters(row, "25");
        }
    }

    @Test
    void theOtpIsReadAsByStsDriver() throws IOException {
        for (Map<String, String> row : table("otp")) {
            chip.put(0x5B, VendorTrace.bytes(row.get("regs_5B_62") + " " + row.get("regs_63_6A")));
            if (row.get("init").equals("accepted")) {
                Vd6283 driver = open();
                assertThat(driver.uid()).isEqualTo(row.get("uid"));
                assertThat(factors(driver, Gain.X25)).isEqualTo(row.get("factors_below_33x"));
                assertThat(factors(driver, Gain.X33_33)).isEqualTo(row.get("factors_from_33x"));
            } else {
                assertThatThrownBy(this::open)
                        .hasFieldOrPropertyWithValue("reason", SensorException.Reason.BAD_CALIBRATION);
            }
            assertRegisters(row, "3E", "3F", "40");
        }
    }

    @Test
    void countsAreCalibratedAsByStsDriver() throws IOException {
        for (Map<String, String> row : table("counts")) {
            Channel channel = Channel.values()[Integer.parseInt(row.get("channel")) - 1];
            chip.put(0x5B + channel.ordinal(), VendorTrace.bytes(row.get("otp_cal_byte")));
            Vd6283 driver = open();
            driver.setOtpEnabled(row.get("otp_usage").equals("1"));
            driver.setGain(channel, factor(row, "gain_8_8"));
            Reading.Count count = count(driver, channel, VendorTrace.bytes(row.get("data_H_M_L")));
            assertThat(count.raw()).as("%s", row).hasToString(row.get("raw"));
            assertThat(count.calibrated()).as("%s", row).hasToString(row.get("calibrated"));
        }
    }

    @Test
    void luxAndColourAreSts() throws IOException {
        for (Map<String, String> row : table("lux-cct")) {
            Reading reading = reading(row, channel -> "gain_" + channel.label());
            Xyz light = reading.xyz(Reading.BARE_CHIP);
            assertThat(new double[] {light.x(), light.y(), light.z()})
                    .as("%s", row)
                    .containsExactly(
                            new double[] {number(row, "X"), number(row, "lux_Y"), number(row, "Z")}, within(1e-5));
            if (row.get("note").matches("dark.*|smallest.*|.*meaningless")) {
                assertThat(reading.chromaticity()).as("%s", row).isEmpty();
            } else {
                Chromaticity colour = reading.chromaticity().orElseThrow();
                assertThat(colour.x()).isCloseTo(number(row, "x"), within(1e-6));
                assertThat(colour.y()).isCloseTo(number(row, "y"), within(1e-6));
                assertTemperature(colour, number(row, "cct_K"));
            }
            assertThat(reading.lux()).isEqualTo(light.y() < 0 ? OptionalDouble.empty() : OptionalDouble.of(light.y()));
        }
    }

    @Test
    @NeedsReferenceData
    void theFramesOfARealChipGiveTheirLuxAndTemperature() throws IOException {
        for (Map<String, String> row : TestData.table(TestData.reference("captures/vd6283/st-pdetect-frames.csv"))) {
            Reading reading = reading(row, channel -> "gain_8_8");
            assertThat(reading.lux().orElseThrow()).isCloseTo(number(row, "computed_lux"), within(0.005));
            assertTemperature(reading.chromaticity().orElseThrow(), number(row, "computed_cct_K"));
        }
    }

    /** ST's temperatures are by McCamy's formula: it must give the same for our colour, and Robertson's nearly so. */
    private static void assertTemperature(Chromaticity colour, double sts) {
        double n = (colour.x() - 0.3320) / (0.1858 - colour.y());
        assertThat(((449 * n + 3525) * n + 6823.3) * n + 5520.33).isCloseTo(sts, within(0.5));
        assertThat(colour.cct().orElseThrow()).isCloseTo(sts, withinPercentage(0.6));
    }

    /** A raw value of 0x8000 comes out as 256 times the factor. */
    private String factors(Vd6283 driver, Gain gain) {
        StringJoiner factors = new StringJoiner(" ");
        for (Channel channel : Channel.values()) {
            driver.setGain(channel, gain);
            factors.add("" + count(driver, channel, 0x00, 0x80, 0x00).calibrated() / 256);
        }
        return factors.toString();
    }

    private Reading.Count count(Vd6283 driver, Channel channel, int... data) {
        chip.put(0x06 + 4 * channel.ordinal(), data);
        return driver.measure().count(channel);
    }

    private static Reading reading(Map<String, String> row, Function<Channel, String> gainColumn) {
        Map<Channel, Reading.Count> counts = new HashMap<>();
        for (Channel channel : Reading.RGB) {
            int data = Integer.parseInt(row.get(channel.label()));
            counts.put(channel, new Reading.Count(Gain.nearest(factor(row, gainColumn.apply(channel))), data, data));
        }
        return new Reading(micros(row, "exposure_us"), counts, false);
    }

    private void assertRegisters(Map<String, String> row, String... registers) {
        for (String register : registers) {
            assertThat(chip.read(Integer.parseInt(register, 16), 1))
                    .as("%s in %s", register, row)
                    .isEqualTo(VendorTrace.bytes(row.get("reg_" + register)));
        }
    }

    private Vd6283 open() {
        return Vd6283.open(chip, new FakeTime());
    }

    private static List<Map<String, String>> table(String name) throws IOException {
        return TestData.table(TestData.resource("vd6283-traces/" + name + ".csv"));
    }

    private static Duration micros(Map<String, String> row, String column) {
        return Duration.of(Long.parseLong(row.get(column)), ChronoUnit.MICROS);
    }

    private static double factor(Map<String, String> row, String column) {
        return Integer.decode(row.get(column)) / 256.0;
    }

    private static double number(Map<String, String> row, String column) {
        return Double.parseDouble(row.get(column));
    }
}
