package dev.luxd.sensors.linux;

import static com.diozero.api.I2CDeviceInterface.I2C_FUNC_SMBUS_READ_BYTE_DATA;
import static com.diozero.api.I2CDeviceInterface.I2C_FUNC_SMBUS_READ_I2C_BLOCK;
import static com.diozero.api.I2CDeviceInterface.I2C_FUNC_SMBUS_WRITE_BYTE;
import static com.diozero.api.I2CDeviceInterface.I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
import static com.diozero.api.I2CDeviceInterface.I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;

import com.diozero.sbc.LocalSystemInfo;
import java.util.Optional;

/**
 * What the controller of an I2C bus can do.
 *
 * <p>Not API: public only for the server's {@code scan} command.
 */
public final class I2cAdapter {
    private static final int BYTE_TRANSFERS =
            I2C_FUNC_SMBUS_WRITE_BYTE | I2C_FUNC_SMBUS_READ_BYTE_DATA | I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
    private static final int BLOCK_TRANSFERS = I2C_FUNC_SMBUS_READ_I2C_BLOCK | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;

    private I2cAdapter() {}

    /**
     * The kind of transfer that the drivers need and the adapter of {@code /dev/i2c-BUS} lacks, if any. It sends nothing.
     * It is empty too if the adapter cannot be asked; opening a device then gives the reason.
     */
    public static Optional<String> missingTransfers(int bus) {
        try {
            LinuxBuses.diozero();
            return missingTransfersOf(LocalSystemInfo.getI2CFunctionalities(bus));
        } catch (LinkageError noNativeLibrary) {
            return Optional.empty();
        }
    }

    /** Takes the kernel's {@code I2C_FUNCS} bits, or a negative number if they could not be read. */
    static Optional<String> missingTransfersOf(int functions) {
        if (functions < 0) {
            return Optional.empty();
        }
        if ((functions & BYTE_TRANSFERS) != BYTE_TRANSFERS) {
            return Optional.of("SMBus byte transfers");
        }
        return (functions & BLOCK_TRANSFERS) == BLOCK_TRANSFERS ? Optional.empty() : Optional.of("I2C block transfers");
    }
}
