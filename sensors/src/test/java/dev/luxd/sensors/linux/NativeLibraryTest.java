package dev.luxd.sensors.linux;

import static org.assertj.core.api.Assertions.assertThat;

import com.diozero.util.LibraryLoader;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NativeLibraryTest {
    @TempDir
    Path temporary;

    @ParameterizedTest
    @CsvSource({
        "linux-arm, linux-armv6",
        "linux-armv8, linux-armv6",
        "linux-armv6, linux-armv6",
        "linux-armv7, linux-armv7",
        "linux-aarch64, linux-aarch64",
        "linux-amd64, linux-amd64"
    })
    void everySupportedPlatformHasALibrary(String platform, String folder) {
        assertThat(NativeLibrary.folder(platform)).isEqualTo(folder);
        assertThat(LibraryLoader.class.getResource("/lib/" + folder + "/libdiozero-system-utils.so"))
                .isNotNull();
    }

    @Test
    void anUnsupportedPlatformIsNamed() {
        assertThat(NativeLibrary.diagnose("linux-riscv64", temporary).orElseThrow())
                .startsWith("there is none for linux-riscv64");
    }

    @Test
    void aMissingTemporaryFolderIsNamed() {
        Path missing = temporary.resolve("missing");
        assertThat(NativeLibrary.diagnose("linux-amd64", missing).orElseThrow())
                .contains(missing + " (no such folder)")
                .doesNotContain("glibc");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aLibraryThatTheSystemRefusesGivesTheSystemsReasonAndLeavesNoFile() {
        String otherProcessor = System.getProperty("os.arch").equals("amd64") ? "linux-aarch64" : "linux-amd64";
        assertThat(NativeLibrary.diagnose(otherProcessor, temporary).orElseThrow())
                .containsAnyOf("can't load", "wrong ELF class")
                .doesNotContain("noexec", temporary.toString());
        assertThat(temporary).isEmptyDirectory();
    }
}
