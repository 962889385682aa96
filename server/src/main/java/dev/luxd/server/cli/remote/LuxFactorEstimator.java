package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Field;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;

/** Works out a sensor's {@code lux-factor} from its frames, and refuses light that would give a wrong one. */
final class LuxFactorEstimator {
    /** The range of {@code lux-factor} that the configuration accepts. */
    static final double MIN_FACTOR = 0.001;

    static final double MAX_FACTOR = 1000;

    /** Below this many lux, dark signal and the size of one count are a large part of some chips' readings. */
    private static final double MIN_LUX = 10;

    /** The allowed difference between frames, relative to their mean. Ripple alone can cause more than 1 %. */
    private static final double MAX_RELATIVE_SPREAD = 0.05;

    private final double currentFactor;
    private final DoubleSummaryStatistics lux = new DoubleSummaryStatistics();

    LuxFactorEstimator(double currentFactor) {
        this.currentFactor = currentFactor;
    }

    void add(JsonNode frame) throws IOException {
        JsonNode illuminance = frame.path(Field.ILLUMINANCE.name());
        if (frame.path(Field.SATURATED.name()).asBoolean()) {
            throw new IOException("the sensor is saturated; dim the light, or turn automatic ranging on");
        } else if (!illuminance.isNumber()) {
            throw new IOException("this sensor gives no lux, so there is nothing to calibrate");
        } else if (illuminance.doubleValue() / currentFactor < MIN_LUX) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "too dark: the sensor reads %s lx, and calibrating takes %s lx or more",
                    rounded(illuminance.doubleValue()),
                    rounded(MIN_LUX * currentFactor)));
        }
        lux.accept(illuminance.doubleValue());
        if (lux.getMax() - lux.getMin() > MAX_RELATIVE_SPREAD * lux.getAverage()) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "the light is not steady: it went from %s to %s lx, and may vary by %.0f %%",
                    rounded(lux.getMin()),
                    rounded(lux.getMax()),
                    100 * MAX_RELATIVE_SPREAD));
        }
    }

    long frameCount() {
        return lux.getCount();
    }

    String meanLux() {
        return rounded(lux.getAverage());
    }

    /** The factor that makes the sensor agree with the reference meter. */
    String factorFor(double referenceLux) throws IOException {
        double factor = currentFactor * referenceLux / lux.getAverage();
        if (!(factor >= MIN_FACTOR && factor <= MAX_FACTOR)) {
            throw new IOException("the sensor reads " + meanLux() + " lx and the meter " + rounded(referenceLux)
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
