package dev.luxd.sensors.linux;

import com.diozero.api.DeviceAlreadyOpenedException;
import com.diozero.api.DigitalInputDevice;
import com.diozero.api.GpioEventTrigger;
import com.diozero.api.GpioPullUpDown;
import com.diozero.api.InvalidModeException;
import com.diozero.api.NoSuchDeviceException;
import com.diozero.api.RuntimeIOException;
import com.diozero.internal.spi.GpioDeviceFactoryInterface;
import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.bus.InterruptLine;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * An interrupt pin whose level is polled. The chips hold the line low until the interrupt is cleared, so no event is
 * lost. diozero's edge listeners are not used: they miss a line that is already low, and closing one can stop the
 * events of all others.
 */
final class LinuxGpio implements InterruptLine {
    private static final long POLL_PERIOD_NANOS = 5_000_000;

    private final DigitalInputDevice input;
    private final Timebase time;
    private final AtomicBoolean closed = new AtomicBoolean();

    private LinuxGpio(DigitalInputDevice input, Timebase time) {
        this.input = input;
        this.time = time;
    }

    static InterruptLine open(Supplier<GpioDeviceFactoryInterface> factory, DeviceNodes nodes, int pin, Timebase time) {
        return nodes.open("GPIO " + pin, () -> accessError(nodes), () -> {
            try {
                return new LinuxGpio(
                        new DigitalInputDevice(factory.get(), pin, GpioPullUpDown.PULL_UP, GpioEventTrigger.FALLING),
                        time);
            } catch (DeviceAlreadyOpenedException e) {
                throw e;
            } catch (NoSuchDeviceException | InvalidModeException | IllegalArgumentException e) {
                throw new SensorException(
                        Reason.NO_DEVICE_NODE,
                        "this board has no input GPIO " + pin + ": give the GPIO number, not the place on the header",
                        e);
            } catch (RuntimeIOException e) {
                throw new SensorException(
                        Reason.BUSY, "cannot claim GPIO " + pin + ": see with gpioinfo who holds it", e);
            }
        });
    }

    @Override
    public boolean await(Duration timeout) {
        long end = time.nanos() + timeout.toNanos();
        while (isHigh()) {
            long left = end - time.nanos();
            if (left <= 0 || Thread.currentThread().isInterrupted()) {
                return false;
            }
            time.sleep(Duration.ofNanos(Math.min(left, POLL_PERIOD_NANOS)));
        }
        return true;
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            input.close();
        }
    }

    private boolean isHigh() {
        if (closed.get()) {
            throw new SensorException(Reason.CLOSED, "GPIO " + input.getGpio() + " has been closed");
        }
        try {
            return input.getValue();
        } catch (RuntimeIOException e) {
            throw new SensorException(
                    Reason.NO_ANSWER,
                    "cannot read GPIO " + input.getGpio() + ": see the kernel's log (dmesg) for why",
                    e);
        }
    }

    /** Only diozero knows which GPIO chip a pin belongs to, so this reports an error only if no chip is accessible. */
    private static Optional<SensorException> accessError(DeviceNodes nodes) {
        List<Integer> chips = nodes.numbered("gpiochip");
        Function<Integer, Optional<SensorException>> accessError = chip ->
                nodes.accessError("gpiochip" + chip, "leave the interrupt pin out, and the chip is polled", "gpio");
        if (chips.stream().map(accessError).anyMatch(Optional::isEmpty)) {
            return Optional.empty();
        }
        return accessError.apply(chips.isEmpty() ? 0 : chips.get(0));
    }
}
