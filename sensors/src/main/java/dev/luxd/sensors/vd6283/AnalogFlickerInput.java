package dev.luxd.sensors.vd6283;

import dev.luxd.sensors.bus.AnalogInput;
import dev.luxd.sensors.chip.Waiter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;

/** Reads the chip's low-pass filtered PDM output with an ADC. */
record AnalogFlickerInput(AnalogInput adc) implements FlickerInput {
    private static final double SUPPLY_VOLTS = 1.8;

    /** A capture cannot be cancelled, so it is kept short. */
    private static final double MAX_CAPTURE_SECONDS = 0.04;

    @Override
    public FlickerOutput output() {
        return FlickerOutput.ANALOG_GPIO2;
    }

    @Override
    public double rate() {
        return adc.rate();
    }

    @Override
    public Optional<double[]> read(Duration length, Waiter waiter) {
        if (!waiter.pause(Duration.ZERO)) {
            return Optional.empty();
        }
        double[] volts = adc.read((int) (rate() * Math.min(MAX_CAPTURE_SECONDS, ChipUnits.seconds(length))));
        return Optional.of(Arrays.stream(volts).map(volt -> volt / SUPPLY_VOLTS).toArray());
    }
}
