package dev.luxd.sensors.iio;

import java.math.BigDecimal;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How each known driver departs from the IIO ABI, and where it clips. From drivers/iio/light in Linux 6.1 and 6.12. */
enum KernelDriver {
    BH1750("bh17(10|15|21|50|51)"),
    VEML6030("veml6030"),
    VEML6035_7700("veml(6035|7700)"),
    TSL2591("tsl2591"),
    TSL4531("tsl4531"),
    TSL2772("(tsl2[567]|tmd2[67])7[12]|apds99(00|01|30)"),
    APDS9960("apds9960"),
    OPT3001("opt3001"),
    OPT4001("opt4001.*"),
    LTR390("ltr390"),
    LTR501("ltr(501|559|301|303)"),
    TCS3472("tcs3472"),
    /** The only drivers that report saturation, with EOVERFLOW. */
    REPORTS_OVERFLOW("as73211|si1133"),
    /** Follows the ABI as far as is known, as tsl2563, hid-sensor-als and acpi-als do. Its saturation is unknown. */
    OTHER(".*");

    private static final int FULL_16_BITS = 0xFFFF;

    /** The width of the LTR390's result, by its exposure in seconds. */
    private static final Map<Double, Integer> LTR390_BITS =
            Map.of(0.0125, 13, 0.025, 16, 0.05, 17, 0.1, 18, 0.2, 19, 0.4, 20);

    /** The integration cycles that the APDS9960's driver sets, by the exposure that it states. */
    private static final Map<Double, Integer> APDS9960_CYCLES = Map.of(0.028, 10, 0.1, 37, 0.2, 74, 0.7, 256);

    private static final double TCS3472_CYCLE_SECONDS = 0.0024;

    private final Pattern names;

    KernelDriver(String names) {
        this.names = Pattern.compile(names);
    }

    static KernelDriver named(String name) {
        return Stream.of(values())
                .filter(driver -> driver.names.matcher(name).matches())
                .findFirst()
                .orElse(OTHER);
    }

    /** Converts {@code integration_time}. The size of the value decides, in case a driver is mended to give seconds. */
    BigDecimal seconds(BigDecimal time) {
        boolean oneOrMore = time.compareTo(BigDecimal.ONE) >= 0;
        return switch (this) {
            case TSL2591 -> oneOrMore ? time.movePointLeft(1) : time;
            case LTR390 -> oneOrMore ? time.movePointLeft(6) : time;
            default -> time;
        };
    }

    /** The seconds from one result to the next, for a driver that answers at once with the last; otherwise 0. */
    double refreshSeconds(double exposure) {
        return switch (this) {
            // The driver turns power saving on, which adds a second.
            case VEML6030, VEML6035_7700 -> exposure + 1;
            case TSL4531, TSL2772, APDS9960, OPT4001, LTR390, TCS3472 -> exposure;
            default -> 0;
        };
    }

    /** The info that holds the gain, where that is not part of the lux channel's scale. */
    Optional<String> gainInfo() {
        return switch (this) {
            case VEML6030, VEML6035_7700, APDS9960, LTR501 -> Optional.of("scale");
            case TSL2591, TSL2772, TCS3472 -> Optional.of("calibscale");
            default -> Optional.empty();
        };
    }

    /** The count that shows whether the driver's final lux value can be believed. */
    Optional<String> checkedCount() {
        return switch (this) {
            case VEML6030, VEML6035_7700 -> Optional.of("visible");
            case TSL2591, TSL2772, LTR501 -> Optional.of("clear");
            default -> Optional.empty();
        };
    }

    /** The count from which a channel is clipped; empty if that is unknown. */
    Optional<Integer> fullScale(Optional<Double> exposure) {
        return switch (this) {
            case BH1750, VEML6030, VEML6035_7700, TSL4531, LTR501 -> Optional.of(FULL_16_BITS);
            case TSL2591 -> exposure.map(seconds -> seconds <= 0.1 ? 36_863 : FULL_16_BITS);
            case LTR390 -> exposure.map(LTR390_BITS::get).map(bits -> (1 << bits) - 1);
            case APDS9960 -> exposure.map(APDS9960_CYCLES::get).map(KernelDriver::fullScaleOfCycles);
            case TCS3472 -> exposure.map(seconds -> fullScaleOfCycles(Math.round(seconds / TCS3472_CYCLE_SECONDS)));
            default -> Optional.empty();
        };
    }

    /** The lux value that stands for saturation; empty if there is none. */
    Optional<Double> clippedLux() {
        return switch (this) {
            case TSL2772 -> Optional.of(65_535.0);
            case OPT3001 -> Optional.of(83_865.6);
            default -> Optional.empty();
        };
    }

    /** At a count of 0, tsl2772 repeats its last lux, and older versions of tsl2591 divide by zero. */
    boolean failsInDarkness() {
        return this == TSL2772 || this == TSL2591;
    }

    /** Why the driver's lux must not be used with these settings; empty if it may be. */
    Optional<String> objectionToLux(DriverSettings settings) {
        boolean unitGain = settings.gain().filter(gain -> gain == 1).isPresent();
        boolean otherGain = settings.gain().isPresent() && !unitGain;
        double exposure = settings.exposure().orElse(0.1);
        return switch (this) {
            case TSL2591 ->
                Optional.of("at gain 1 and up to 400 ms, older versions of this driver divide by zero")
                        .filter(reason -> unitGain && exposure <= 0.4);
            case LTR501 ->
                Optional.of("this driver's lux holds only for a scale of 1 and 100 ms")
                        .filter(reason -> otherGain || exposure != 0.1);
            case LTR390 ->
                Optional.of("this driver's scale cannot be checked without its integration time")
                        .filter(reason -> settings.exposure().isEmpty());
            default -> Optional.empty();
        };
    }

    private static int fullScaleOfCycles(long cycles) {
        return (int) Math.min(FULL_16_BITS, 1024 * cycles - 1);
    }
}
