package dev.luxd.sensors.linux;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class I2cAdapterTest {
    /** The first row is what a Raspberry Pi reports. The bits are those of the kernel's linux/i2c.h. */
    @ParameterizedTest
    @CsvSource({
        "0x0EFF0009,",
        "0x0C7F0000,",
        "0x037F0000, I2C block transfers",
        "0x047F0000, I2C block transfers",
        "0x087F0000, I2C block transfers",
        "0x00000001, SMBus byte transfers",
        "-22,"
    })
    void namesTheTransfersThatAreMissing(int functions, String missing) {
        assertThat(I2cAdapter.missingTransfersOf(functions).orElse(null)).isEqualTo(missing);
    }
}
