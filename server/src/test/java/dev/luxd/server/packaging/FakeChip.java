package dev.luxd.server.packaging;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A fake VD6283 on /dev/i2c-1: a C library below diozero's native code, unrelated to the simulator. */
record FakeChip(Path folder) {
    static FakeChip compile(Path folder) throws IOException, InterruptedException {
        String source = Program.ROOT.resolve("server/src/test/c/fake-vd6283.c").toString();
        Program.need("cc");
        String said =
                Program.run(folder, "cc", "-shared", "-fPIC", "-o", "fake.so", source, "-ldl", "-lm", "-lpthread");
        assertThat(folder.resolve("fake.so")).as(said).exists();
        return new FakeChip(folder);
    }

    Map<String, String> environment() {
        return Map.of(
                "LD_PRELOAD", folder.resolve("fake.so").toString(),
                "FAKE_VD6283", folder.resolve("scene").toString(),
                "FAKE_VD6283_LOG", folder.resolve("writes").toString());
    }

    void scene(String... lines) throws IOException {
        Files.move(Files.write(folder.resolve("next"), List.of(lines)), folder.resolve("scene"), ATOMIC_MOVE);
    }

    /** Such as {@code W FE 01}, oldest first. */
    List<String> writes() throws IOException {
        Path log = folder.resolve("writes");
        return Files.exists(log) ? Files.readAllLines(log) : List.of();
    }
}
