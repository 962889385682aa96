package dev.luxd.server.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.sensors.Timebase;
import dev.luxd.sensors.chip.Field;
import dev.luxd.sensors.chip.Values;
import dev.luxd.sensors.iio.IioLightFinder;
import dev.luxd.sensors.iio.description.IioLightType;
import dev.luxd.sensors.iio.description.IioSelector;
import dev.luxd.server.backend.IioBackend;
import dev.luxd.server.backend.SensorBackend;
import dev.luxd.server.settings.SensorSettings;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A sampler on a fake sysfs folder and a fake clock. */
class IioSamplingTest implements Timebase {
    @TempDir
    Path devices;

    private SamplerFixture fixture;

    private void start(IioSelector selector) {
        SensorBackend backend = new IioBackend(new IioLightFinder(devices), selector, this);
        fixture = new SamplerFixture(new IioLightType(), Optional.empty(), backend);
    }

    private Path bind(int number, String name, String lux) throws IOException {
        Path folder = Files.createDirectories(devices.resolve("iio:device" + number));
        Files.writeString(folder.resolve("name"), name + "\n");
        return Files.writeString(folder.resolve("in_illuminance_input"), lux + "\n");
    }

    @Test
    void aDeviceMayComeLateAndComeBackUnderAnotherNumber() throws IOException {
        start(new IioSelector.Named("acpi-als"));
        fixture.runUntil(() -> fixture.state().failed());
        bind(0, "acpi-als", "10");
        assertThat(fixture.nextFrame().amount(Field.ILLUMINANCE)).isEqualTo(10);

        bind(0, "another", "999");
        fixture.runUntil(() -> fixture.state().failed());
        bind(1, "acpi-als", "20");
        assertThat(fixture.nextFrame().amount(Field.ILLUMINANCE)).isEqualTo(20);
        assertThat(fixture.frames()).hasSize(2);
        assertThat(fixture.sampler.trace().text()).contains(" R in_illuminance_input 20\n");
    }

    @Test
    void aNumberedFolderThatComesToHoldAnotherDeviceIsRefused() throws IOException {
        start(new IioSelector.Folder(bind(0, "acpi-als", "10").getParent()));
        fixture.nextFrame();
        bind(0, "another", "999");
        fixture.runFor(Duration.ofSeconds(10));
        assertThat(fixture.frames()).hasSize(1);
        assertThat(fixture.logLines()).anyMatch(line -> line.contains("its number can change"));
    }

    @Test
    void anIntervalOfZeroDoesNotSpin() throws IOException {
        bind(0, "acpi-als", "10");
        start(new IioSelector.Named("acpi-als"));
        fixture.put(Values.NONE.with(SensorSettings.INTERVAL, 0)).join();
        fixture.runFor(Duration.ofSeconds(10));
        assertThat(fixture.frames()).hasSizeBetween(99, 102);
    }

    @Test
    @Timeout(60)
    void aReadThatBlocksIsAFailureOnlyAfterAMinute() throws Exception {
        Path file = bind(0, "acpi-als", "10");
        Files.delete(file);
        assertThat(new ProcessBuilder("mkfifo", file.toString()).start().waitFor())
                .isZero();
        start(new IioSelector.Named("acpi-als"));
        for (int seconds : new int[] {30, 61}) {
            CompletableFuture<Void> frame = CompletableFuture.runAsync(() -> {
                int states = fixture.states.size();
                fixture.runUntil(() -> fixture.states.size() > states);
            });
            // Opening the pipe returns once the sampler is reading it.
            try (OutputStream driver = Files.newOutputStream(file)) {
                fixture.sleep(Duration.ofSeconds(seconds));
                fixture.sampler.checkHealth();
                fixture.sampler.checkHealth();
                assertThat(fixture.state().failed()).isEqualTo(seconds > 60);
                driver.write(new byte[] {'7', '\n'});
            }
            frame.get(30, TimeUnit.SECONDS);
        }
        assertThat(fixture.frames()).containsExactly(Values.NONE.with(Field.ILLUMINANCE, 7));
    }

    @Override
    public long nanos() {
        return fixture.nanos();
    }

    @Override
    public void sleep(Duration time) {
        fixture.sleep(time);
    }
}
