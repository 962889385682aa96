package dev.luxd.sensors.vd6283;

import static dev.luxd.sensors.vd6283.Registers.CLAMP_CLEAR;
import static dev.luxd.sensors.vd6283.Registers.CLAMP_OTHERS;
import static dev.luxd.sensors.vd6283.Registers.DEVICE_ID;
import static dev.luxd.sensors.vd6283.Registers.DIODES_VISIBLE;
import static dev.luxd.sensors.vd6283.Registers.DIODE_MEAN;
import static dev.luxd.sensors.vd6283.Registers.DIODE_MEAN_ALL;
import static dev.luxd.sensors.vd6283.Registers.DITHER_ENABLE;
import static dev.luxd.sensors.vd6283.Registers.DITHER_STEP_COUNT;
import static dev.luxd.sensors.vd6283.Registers.DITHER_STEP_SIZE;
import static dev.luxd.sensors.vd6283.Registers.DITHER_STEP_TIME;
import static dev.luxd.sensors.vd6283.Registers.FAST_OSCILLATOR;
import static dev.luxd.sensors.vd6283.Registers.FAST_TRIM_HIGH;
import static dev.luxd.sensors.vd6283.Registers.FAST_TRIM_LOW;
import static dev.luxd.sensors.vd6283.Registers.OTP_BANK_0;
import static dev.luxd.sensors.vd6283.Registers.OTP_BANK_1;
import static dev.luxd.sensors.vd6283.Registers.OTP_CONTROL;
import static dev.luxd.sensors.vd6283.Registers.OTP_READY;
import static dev.luxd.sensors.vd6283.Registers.OTP_STATUS;
import static dev.luxd.sensors.vd6283.Registers.PEDESTAL;
import static dev.luxd.sensors.vd6283.Registers.PEDESTAL_RECOMMENDED;
import static dev.luxd.sensors.vd6283.Registers.PINS;
import static dev.luxd.sensors.vd6283.Registers.PINS_GPIO2_INPUT;
import static dev.luxd.sensors.vd6283.Registers.REVISION;
import static dev.luxd.sensors.vd6283.Registers.SLOW_TRIM;
import static dev.luxd.sensors.vd6283.Registers.SOFT_RESET;
import static dev.luxd.sensors.vd6283.Registers.VD6283_ID;
import static dev.luxd.sensors.vd6283.Registers.VD6283_REVISION;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.SensorException.Reason;
import dev.luxd.sensors.bus.I2cDevice;
import java.util.List;
import java.util.Optional;

/** The power-up and power-down sequences. They follow ST's driver exactly, since most steps are undocumented. */
final class PowerSequences {
    private static final int MAX_OTP_POLLS = 100;
    private static final int DEFAULT_FAST_TRIM = 0x0E3;
    private static final int DEFAULT_SLOW_TRIM = 7;

    /** By channel. Green uses three of its five diodes; ST gives no reason. */
    private static final List<Integer> DIODES = List.of(0x07, DIODES_VISIBLE, 0x07, 0x0D, 0x0F, 0x1F);

    private PowerSequences() {}

    static boolean identifies(I2cDevice device) {
        return device.read(DEVICE_ID) == VD6283_ID && device.read(REVISION) == VD6283_REVISION;
    }

    static OtpMemory powerUp(I2cDevice device) {
        int id = device.read(DEVICE_ID);
        int revision = device.read(REVISION);
        if (id != VD6283_ID || revision != VD6283_REVISION) {
            throw new SensorException(
                    Reason.WRONG_CHIP,
                    "%s has id 0x%02X and revision 0x%02X, where a VD6283 has 0x%02X and 0x%02X: check the chip and the address"
                            .formatted(device.location(), id, revision, VD6283_ID, VD6283_REVISION));
        }
        if (!reset(device)) {
            powerDown(device);
            throw new SensorException(
                    Reason.TIMEOUT,
                    "the VD6283 at " + device.location()
                            + " did not load its factory calibration: check its 1.8 V supply");
        }
        OtpMemory otp = new OtpMemory(device.read(OTP_BANK_0, 8), device.read(OTP_BANK_1, 8));
        device.write(FAST_OSCILLATOR, 1);
        // A power cut during set-up is detected by a change in this register. It is compared with an earlier read,
        // because it is not documented to read back the value written.
        int oscillatorBefore = device.read(FAST_OSCILLATOR);
        writeTrims(device, Optional.of(otp));
        configure(device);
        if (device.read(FAST_OSCILLATOR) != oscillatorBefore) {
            throw new SensorException(
                    Reason.RESET, "the VD6283 at " + device.location() + " lost power while it was being set up");
        }
        if (otp.version() != OtpMemory.KNOWN_VERSION) {
            powerDown(device);
            throw new SensorException(
                    Reason.BAD_CALIBRATION,
                    "the factory calibration of the VD6283 at %s has version %d, not %d: use another part"
                            .formatted(device.location(), otp.version(), OtpMemory.KNOWN_VERSION));
        }
        return otp;
    }

    static void powerDown(I2cDevice device) {
        reset(device);
        device.write(PINS, PINS_GPIO2_INPUT);
    }

    /** Writes the factory's oscillator trims, or ST's defaults if no OTP is given. */
    static void trim(I2cDevice device, Optional<OtpMemory> otp) {
        device.write(FAST_OSCILLATOR, 1);
        writeTrims(device, otp);
    }

    private static void writeTrims(I2cDevice device, Optional<OtpMemory> otp) {
        int fast = otp.map(OtpMemory::fastTrim).orElse(DEFAULT_FAST_TRIM);
        device.write(FAST_TRIM_HIGH, fast >> 8);
        device.write(FAST_TRIM_LOW, fast & 0xFF);
        device.write(SLOW_TRIM, otp.map(OtpMemory::slowTrim).orElse(DEFAULT_SLOW_TRIM));
    }

    /** Resets the chip and reloads the OTP, without which it idles at a high current; true if the load finished. */
    private static boolean reset(I2cDevice device) {
        device.write(SOFT_RESET, 1);
        device.write(SOFT_RESET, 0);
        device.write(OTP_CONTROL, 0);
        for (int i = 0; i < MAX_OTP_POLLS; i++) {
            if ((device.read(OTP_STATUS) & OTP_READY) == OTP_READY) {
                return true;
            }
        }
        return false;
    }

    private static void configure(I2cDevice device) {
        device.write(CLAMP_CLEAR, 0x01);
        device.write(CLAMP_OTHERS, 0x1F);
        device.write(DIODE_MEAN, DIODE_MEAN_ALL);
        for (Channel channel : Channel.values()) {
            device.write(Registers.diodes(channel), DIODES.get(channel.index()));
        }
        for (Channel channel : Channel.values()) {
            device.write(Registers.gain(channel), Gain.X1.code());
        }
        device.write(PEDESTAL, PEDESTAL_RECOMMENDED);
        device.write(DITHER_STEP_SIZE, 1);
        device.write(DITHER_STEP_TIME, 1);
        device.write(DITHER_STEP_COUNT, 9);
        device.write(DITHER_ENABLE, 1);
        device.write(PINS, PINS_GPIO2_INPUT);
    }
}
