package dev.luxd.sensors.iio;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads one frame's values. Each file is a measurement of its own, so a device that gives lux is asked only for that, for
 * the count that it is checked by, and for its colour.
 */
record LightMeasurement(AttributeReader reader, KernelDriver driver, DriverSettings settings) {
    private static final Values SATURATED = Values.NONE.with(Field.SATURATED, true);

    /** From this count on, 0 lx from the ltr501 driver is its formula giving up in infrared, and not rounding. */
    private static final int LTR501_LEAST_LIT_COUNT = 10;

    private static final double BH1750_LONGEST_EXPOSURE = 0.45;

    Values take() {
        Values values;
        try {
            values = light();
        } catch (AttributeReader.Overflow e) {
            values = SATURATED;
        }
        return settings.exposure().isPresent()
                ? values.with(Field.EXPOSURE, settings.exposure().get())
                : values;
    }

    private Values light() {
        Optional<ChannelFiles> lux = reader.device().luxChannel();
        Optional<String> objection = driver.objectionToLux(settings);
        if (lux.isEmpty() || objection.isPresent()) {
            objection.ifPresent(reason -> reader.trace().remark("no lux: " + reason));
            return counts();
        }
        Values values = lux.get().input().map(this::fromInput).orElseGet(() -> fromRaw(lux.get()));
        boolean lit = values.get(Field.ILLUMINANCE).isPresent() && values.amount(Field.ILLUMINANCE) > 0;
        return lit ? values.with(ColourChannels.read(reader)) : values;
    }

    private Values counts() {
        Values values = unsaturated(fullScale().isPresent());
        for (Map.Entry<String, ChannelFiles> channel :
                reader.device().countChannels().entrySet()) {
            BigDecimal count = reader.number(channel.getValue().raw().orElseThrow());
            values = isClipped(count)
                    ? values.with(SATURATED)
                    : values.with(Field.counts(channel.getKey()), count.doubleValue());
        }
        return values;
    }

    private Values fromRaw(ChannelFiles channel) {
        String file = channel.raw().orElseThrow();
        if (driver == KernelDriver.BH1750) {
            // The driver waits less than the 1.5 exposures that a slow chip needs, and then gets the previous result,
            // which is as old as the last frame. So a first read is left to finish, and makes that result a fresh one.
            reader.number(file);
            reader.pause(Duration.ofMillis(Math.round(500 * settings.exposure().orElse(BH1750_LONGEST_EXPOSURE))));
        }
        BigDecimal count = reader.number(file);
        if (isClipped(count)) {
            return SATURATED;
        }
        BigDecimal scale = settings.scale().orElseThrow();
        if (scale.signum() <= 0) {
            throw implausible("a scale of " + scale.toPlainString());
        } else if (driver == KernelDriver.LTR390) {
            scale = LuxCorrections.ltr390Scale(scale, settings.exposure().orElseThrow());
        }
        Values lux =
                illuminance(count.add(settings.offset().orElse(BigDecimal.ZERO)).multiply(scale));
        return fullScale().isPresent()
                ? lux.with(Field.SATURATED, false).with(Field.counts("visible"), count.doubleValue())
                : lux;
    }

    private Values fromInput(String file) {
        Optional<String> name = driver.checkedCount();
        Optional<String> countFile =
                name.map(reader.device().countChannels()::get).flatMap(ChannelFiles::raw);
        if (countFile.isPresent()) {
            return checkedByCount(file, countFile.get(), Field.counts(name.orElseThrow()));
        }
        BigDecimal lux = reader.number(file);
        return isClippedLux(lux)
                ? SATURATED
                : illuminance(lux).with(unsaturated(driver.clippedLux().isPresent()));
    }

    /** The count is read before and after the lux, since the light may change between any two reads. */
    private Values checkedByCount(String luxFile, String countFile, Field countField) {
        Values known =
                unsaturated(fullScale().isPresent() || driver.clippedLux().isPresent());
        Values darkness = illuminance(BigDecimal.ZERO).with(known).with(countField, 0);
        BigDecimal before = reader.number(countFile);
        if (isClipped(before)) {
            return SATURATED;
        } else if (hidesDarkness(before)) {
            return darkness;
        }
        BigDecimal lux = reader.number(luxFile);
        BigDecimal after = reader.number(countFile);
        if (hidesDarkness(after)) {
            return darkness;
        } else if (isClipped(after) || isClippedLux(lux)) {
            return SATURATED;
        }
        Values counted = known.with(countField, after.doubleValue());
        boolean unexplainedZero = lux.signum() == 0 && before.max(after).doubleValue() >= LTR501_LEAST_LIT_COUNT;
        if (driver == KernelDriver.LTR501 && unexplainedZero) {
            reader.trace().remark("no lux: this driver's formula gives 0 in light that is mostly infrared");
            return counted;
        }
        return illuminance(
                        driver == KernelDriver.VEML6030 ? LuxCorrections.veml6030Lux(lux, List.of(before, after)) : lux)
                .with(counted);
    }

    private Values illuminance(BigDecimal lux) {
        if (lux.signum() < 0) {
            throw implausible(lux.stripTrailingZeros().toPlainString() + " lx");
        }
        return Values.NONE.with(Field.ILLUMINANCE, lux.doubleValue());
    }

    /** Says that nothing is clipped only if clipping would have been seen. */
    private Values unsaturated(boolean checked) {
        return checked || driver == KernelDriver.REPORTS_OVERFLOW
                ? Values.NONE.with(Field.SATURATED, false)
                : Values.NONE;
    }

    private boolean hidesDarkness(BigDecimal count) {
        return driver.failsInDarkness() && count.signum() == 0;
    }

    private boolean isClipped(BigDecimal count) {
        return fullScale().filter(limit -> count.doubleValue() >= limit).isPresent();
    }

    private boolean isClippedLux(BigDecimal lux) {
        return driver.clippedLux().filter(limit -> lux.doubleValue() >= limit).isPresent();
    }

    private Optional<Integer> fullScale() {
        return driver.fullScale(settings.exposure());
    }

    private SensorException implausible(String what) {
        return new SensorException(
                SensorException.Reason.NO_ANSWER,
                reader.device().name() + " gives " + what + ", which cannot be right");
    }
}
