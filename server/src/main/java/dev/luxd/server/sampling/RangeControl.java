package dev.luxd.server.sampling;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Description;
import dev.luxd.sensors.chip.Frame;
import dev.luxd.sensors.chip.Sensor;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.chip.Waiter;
import dev.luxd.sensors.ranging.AutoRange;
import dev.luxd.sensors.ranging.PulseClippingCheck;
import dev.luxd.server.settings.SensorSettings;
import java.util.Optional;

/** Ranging and the check for clipped pulses. A sensor without an exposure has neither, and its frames pass unchanged. */
final class RangeControl {
    private final Optional<AutoRange> autoRange;
    private final Optional<PulseClippingCheck> clippingCheck;

    RangeControl(SensorSettings settings, Timebase time) {
        Optional<Description> ranged = settings.ranged().isEmpty()
                ? Optional.empty()
                : Optional.of(settings.type().description());
        this.autoRange = ranged.map(AutoRange::new);
        this.clippingCheck = ranged.map(description -> new PulseClippingCheck(description, time));
    }

    /** The frame to publish in place of this one. Finding it may take further frames; empty if the waiter cancelled that. */
    Optional<Frame> check(Frame frame, Sensor sensor, Values settings, Waiter waiter) {
        boolean auto = settings.isOn(SensorSettings.AUTO);
        Frame linear = auto ? autoRange.orElseThrow().flagIfNonLinear(frame) : frame;
        return clippingCheck.isPresent()
                ? clippingCheck.get().check(linear, sensor, settings, auto, waiter)
                : Optional.of(frame);
    }

    /** The settings for the frame after this one. */
    Values next(Values settings, Frame frame) {
        return settings.isOn(SensorSettings.AUTO)
                ? autoRange.orElseThrow().next(settings, frame, SensorSettings.interval(settings))
                : settings;
    }
}
