package dev.luxd.sensors.iio;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Mends known errors of scale. Each is recognised by the values themselves, so a mended driver is left alone. */
final class LuxCorrections {
    /** Scale times seconds is 0.06 / gain (1 to 18), so at least 0.0033, if right; and at most 0.0006 if wrong. */
    private static final double LTR390_LEAST_RIGHT_PRODUCT = 0.0015;

    /** The VEML6030's lux per count at its most sensitive setting. Each other setting doubles it, up to nine times. */
    private static final BigDecimal VEML6030_RESOLUTION = new BigDecimal("0.0042");

    private static final BigDecimal VEML6030_OUTDATED_RESOLUTION = new BigDecimal("0.0036");
    private static final int VEML6030_MAX_DOUBLINGS = 9;

    private LuxCorrections() {}

    /** The ltr390 driver of Linux 6.12 states a scale that is 100 times too small. */
    static BigDecimal ltr390Scale(BigDecimal scale, double exposure) {
        return scale.doubleValue() * exposure < LTR390_LEAST_RIGHT_PRODUCT ? scale.movePointRight(2) : scale;
    }

    /**
     * Until October 2024 the veml6030 driver used an outdated resolution, which is 14 % low.
     *
     * @param counts read just before and just after the lux, so that one of them is the count that it was made from
     */
    static BigDecimal veml6030Lux(BigDecimal lux, List<BigDecimal> counts) {
        return finestSteps(lux, counts, VEML6030_RESOLUTION)
                .or(() -> finestSteps(lux, counts, VEML6030_OUTDATED_RESOLUTION))
                .map(VEML6030_RESOLUTION::multiply)
                .orElse(lux);
    }

    /** The light in counts of the most sensitive setting, if the driver made its lux with this resolution. */
    private static Optional<BigDecimal> finestSteps(BigDecimal lux, List<BigDecimal> counts, BigDecimal resolution) {
        return counts.stream()
                .flatMap(count -> IntStream.rangeClosed(0, VEML6030_MAX_DOUBLINGS)
                        .mapToObj(doublings -> count.multiply(BigDecimal.valueOf(1L << doublings))))
                .filter(steps -> isPrintedAs(steps.multiply(resolution), lux))
                .findFirst();
    }

    /** The driver has a way of printing that makes a value's fraction 100 times too small, so that form counts too. */
    private static boolean isPrintedAs(BigDecimal value, BigDecimal printed) {
        BigDecimal fraction = value.remainder(BigDecimal.ONE);
        BigDecimal misprinted = value.subtract(fraction).add(fraction.movePointLeft(2));
        return printed.compareTo(value) == 0 || printed.compareTo(misprinted) == 0;
    }
}
