package dev.luxd.server.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.luxd.sensors.chip.Field;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;

/** Works out a sensor's {@code lux-factor} from its frames, and refuses light that would give a wrong one. */
public final class LuxFactorEstimator {
    /** What the configuration takes. */
    static final double LEAST = 0.001;

    static final double MOST = 1000;

    /** Below this many lux, dark signal and the size of one count are a large part of some chips' readings. */
    private static final double DARKEST = 10;

    /** Of the mean. Ripple alone can move frames by more than 1 %. */
    private static final double WIDEST_SPREAD = 0.05;

    private final double inForce;
    private final DoubleSummaryStatistics lux = new DoubleSummaryStatistics();

    public LuxFactorEstimator(double inForce) {
        this.inForce = inForce;
    }

    public void add(JsonNode frame) throws IOException {
        JsonNode illuminance = frame.path(Field.ILLUMINANCE.name());
        if (frame.path("saturated").asBoolean()) {
            throw new IOException("the sensor is saturated; dim the light, or turn automatic ranging on");
        } else if (!illuminance.isNumber()) {
            throw new IOException("this sensor gives no lux, so there is nothing to calibrate");
        } else if (illuminance.doubleValue() / inForce < DARKEST) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "too dark: the sensor reads %s lx, and calibrating takes %s lx or more",
                    rounded(illuminance.doubleValue()),
                    rounded(DARKEST * inForce)));
        }
        lux.accept(illuminance.doubleValue());
        if (lux.getMax() - lux.getMin() > WIDEST_SPREAD * lux.getAverage()) {
            throw new IOException(String.format(
                    Locale.ROOT,
                    "the light is not steady: it went from %s to %s lx, and may vary by %.0f %%",
                    rounded(lux.getMin()),
                    rounded(lux.getMax()),
                    100 * WIDEST_SPREAD));
        }
    }

    long frames() {
        return lux.getCount();
    }

    String mean() {
        return rounded(lux.getAverage());
    }

    /** The factor that makes the sensor read what the meter does. */
    public String toMatch(double meter) throws IOException {
        double factor = inForce * meter / lux.getAverage();
        if (!(factor >= LEAST && factor <= MOST)) {
            throw new IOException("the sensor reads " + mean() + " lx and the meter " + rounded(meter)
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
