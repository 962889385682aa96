package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Field;
import dev.luxd.server.settings.LuxCalibration;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;

/** Works out a sensor's {@code lux-factor} from its frames, and refuses light that would give a wrong one. */
final class LuxFactorEstimator {

    /** Below this many lux, dark signal and the size of one count are a large part of some chips' readings. */
    private static final double MIN_LUX = 10;

    /** The same limit for a sensor that has no lux of its own. */
    private static final int MIN_COUNTS = 200;

    /** The allowed difference between frames, relative to their mean. Ripple alone can cause more than 1 %. */
    private static final double MAX_RELATIVE_SPREAD = 0.05;

    private final double currentFactor;
    private final boolean uncalibrated;
    private final DoubleSummaryStatistics lux = new DoubleSummaryStatistics();

    LuxFactorEstimator(double currentFactor) {
        this.uncalibrated = currentFactor == 0;
        this.currentFactor = uncalibrated ? 1 : currentFactor;
    }

    void add(JsonNode frame) throws IOException {
        // A sensor that is not calibrated yet, and has no lux of its own, is calibrated by its light level.
        JsonNode illuminance = frame.path((uncalibrated ? Field.LIGHT_LEVEL : Field.ILLUMINANCE).name());
        if (frame.path(Field.SATURATED.name()).asBoolean()) {
            throw new IOException("the sensor is saturated; dim the light, or turn automatic ranging on");
        } else if (!illuminance.isNumber()) {
            throw new IOException("this sensor gives no lux, so there is nothing to calibrate");
        } else if (!hasLightLevel(frame) && illuminance.doubleValue() / currentFactor < MIN_LUX) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "too dark: the sensor reads %s lx, and calibrating takes %s lx or more",
                    rounded(illuminance.doubleValue()),
                    rounded(MIN_LUX * currentFactor)));
        }
        if (hasLightLevel(frame) && frame.path(Field.counts("clear").name()).asDouble() < MIN_COUNTS) {
            throw new IOException("too dark: calibrating takes " + MIN_COUNTS + " counts or more on the clear channel");
        }
        lux.accept(illuminance.doubleValue());
        if (lux.getMax() - lux.getMin() > MAX_RELATIVE_SPREAD * lux.getAverage()) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "the light is not steady: it went from %s to %s%s, and may vary by %.0f %%",
                    rounded(lux.getMin()),
                    rounded(lux.getMax()),
                    uncalibrated ? "" : " lx",
                    100 * MAX_RELATIVE_SPREAD));
        }
    }

    private static boolean hasLightLevel(JsonNode frame) {
        return frame.has(Field.LIGHT_LEVEL.name());
    }

    long frameCount() {
        return lux.getCount();
    }

    /** What the sensor reads, with its unit. */
    String meanReading() {
        return uncalibrated ? "a light level of " + rounded(lux.getAverage()) : rounded(lux.getAverage()) + " lx";
    }

    /** The factor that makes the sensor agree with the reference meter. */
    String factorFor(double referenceLux) throws IOException {
        double factor = currentFactor * referenceLux / lux.getAverage();
        if (!(factor >= LuxCalibration.MIN_FACTOR && factor <= LuxCalibration.MAX_FACTOR)) {
            throw new IOException("the sensor reads " + meanReading() + " and the meter " + rounded(referenceLux)
                    + ", which no cover explains; check --lux");
        }
        return rounded(factor);
    }

    private static String rounded(double number) {
        return BigDecimal.valueOf(number)
                .round(new MathContext(4))
                .stripTrailingZeros()
                .toPlainString();
    }
}
