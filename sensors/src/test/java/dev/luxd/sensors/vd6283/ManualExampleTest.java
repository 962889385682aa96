package dev.luxd.sensors.vd6283;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualExampleTest {
    @Test
    void theExampleCompiles(@TempDir Path folder) throws IOException {
        String example = Files.readString(Path.of("../docs/vd6283.md")).split("```(java)?")[1];
        Path source = Files.writeString(folder.resolve("Example.java"), example);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, errors, "-cp", "target/classes", source.toString());
        assertThat(status).as("%s", errors).isZero();
        assertThat(folder.resolve("Example.class")).exists();
    }
}
