package dev.luxd.server.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.SensorException;
import dev.luxd.sensors.bus.I2cDevice;
import dev.luxd.sensors.catalog.Chips;
import java.time.Clock;
import org.junit.jupiter.api.Test;

class RetryingI2cDeviceTest {
    private static final int APDS_ENABLE = 0xA0;
    private static final int APDS_CLEAR_INTERRUPTS = 0xE7;

    private int attempts;
    private int repeats;
    private final FailsOnce bus = new FailsOnce();
    private final I2cDevice device =
            new RetryingI2cDevice(bus, Chips.named("apds9930").orElseThrow(), bus);

    @Test
    void aTransferThatIsSafeToRepeatIsRepeated() {
        device.write(APDS_ENABLE, 0);
        assertThat(attempts).isEqualTo(2);
        assertThat(repeats).isOne();
    }

    @Test
    void anyOtherIsNot() {
        assertThatThrownBy(() -> device.write(APDS_CLEAR_INTERRUPTS)).isInstanceOf(SensorException.class);
        assertThat(attempts).isEqualTo(1);
    }

    @Test
    void aReadWithoutACommandByteIsRepeatedAndTraced() {
        BusTrace trace = new BusTrace(Clock.systemUTC());
        I2cDevice bh1750 = new RetryingI2cDevice(
                new TracingI2cDevice(bus, trace, bus), Chips.named("bh1750").orElseThrow(), bus);
        assertThat(bh1750.receive(2)).containsExactly(0, 0);
        assertThat(trace.text().lines().map(line -> line.split(" ", 2)[1]))
                .containsExactly("R -- failed: NO_ANSWER", "R -- 00 00");
    }

    private final class FailsOnce implements I2cDevice, TransferListener {
        @Override
        public void transferStarted() {}

        @Override
        public void transferEnded() {}

        @Override
        public void transferRepeated() {
            repeats++;
        }

        @Override
        public void write(int command, int... data) {
            read(command, 0);
        }

        @Override
        public int[] read(int command, int length) {
            if (++attempts == 1) {
                throw new SensorException(SensorException.Reason.NO_ANSWER, "no answer");
            }
            return new int[length];
        }

        @Override
        public int[] receive(int length) {
            return read(0, length);
        }

        @Override
        public String location() {
            return "the test bus";
        }

        @Override
        public void close() {}
    }
}
