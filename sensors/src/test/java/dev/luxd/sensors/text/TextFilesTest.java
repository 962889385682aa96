package dev.luxd.sensors.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
    private static final String TEXT = "Zeit (\u00B5s);Licht\n".repeat(40);

    private static String read(byte[] bytes) throws IOException {
        StringWriter text = new StringWriter();
        try (BufferedReader reader = TextFiles.open(new ByteArrayInputStream(bytes))) {
            reader.transferTo(text);
        }
        return text.toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void markChoosesTheEncodingAndIsDropped(String encoding) throws IOException {
        assertThat(read(("\uFEFF" + TEXT).getBytes(encoding))).isEqualTo(TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void unmarkedTextIsRecognised(String encoding) throws IOException {
        assertThat(read(TEXT.getBytes(encoding))).isEqualTo(TEXT);
        assertThat(read("a".getBytes(encoding))).isEqualTo("a");
        assertThat(read(new byte[0])).isEmpty();
    }

    @Test
    void legacyBytesBecomeTheReplacementCharacter() throws IOException {
        assertThat(read(TEXT.getBytes("windows-1252"))).isEqualTo(TEXT.replace('\u00B5', '\uFFFD'));
    }

    @Test
    void unreadableFileIsNamed(@TempDir Path folder) {
        assertThatThrownBy(() -> TextFiles.open(folder)).hasMessageContaining(folder.toString());
    }
}
