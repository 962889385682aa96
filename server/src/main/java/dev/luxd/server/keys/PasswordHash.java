package dev.luxd.server.keys;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** A password's salted hash: PBKDF2 with HMAC-SHA-512. The JDK has it, and unlike Argon2 it needs no memory of a small board. */
public final class PasswordHash {
    /** The longest password, in characters. */
    public static final int MAX_LENGTH = 256;

    private static final int ROUNDS = 220_000;
    private static final int SALT_BYTES = 16;
    private static final int HASH_BYTES = 64;
    private static final Pattern LINE =
            Pattern.compile("\\$pbkdf2-sha512\\$i=([1-9]\\d{0,6})\\$([A-Za-z0-9+/]{22})\\$([A-Za-z0-9+/]{86})");

    private final int rounds;
    private final byte[] salt;
    private final byte[] hash;

    private PasswordHash(int rounds, byte[] salt, byte[] hash) {
        this.rounds = rounds;
        this.salt = salt;
        this.hash = hash;
    }

    /** Hashes a password with a new salt. This is slow on purpose. */
    public static PasswordHash of(String password) {
        byte[] salt = new byte[SALT_BYTES];
        new SecureRandom().nextBytes(salt);
        return new PasswordHash(ROUNDS, salt, derive(password, salt, ROUNDS));
    }

    /** Reads a file that holds a {@link #line}, and is its owner's alone. */
    public static PasswordHash read(Path file) throws IOException {
        Matcher line = LINE.matcher(KeyFileReader.text(file, true).strip());
        if (!line.matches()) {
            throw new IOException(file + " holds no password hash; remove it, and run: luxd passwd " + file);
        }
        Base64.Decoder base64 = Base64.getDecoder();
        return new PasswordHash(
                Integer.parseInt(line.group(1)), base64.decode(line.group(2)), base64.decode(line.group(3)));
    }

    /** Whether writing a hash over this file would lose nothing but another hash. */
    public static boolean mayReplace(Path file) throws IOException {
        String text = KeyFileReader.text(file, false).strip();
        return text.isEmpty() || LINE.matcher(text).matches();
    }

    /** As slow as {@link #of}. */
    public boolean matches(String password) {
        return MessageDigest.isEqual(hash, derive(password, salt, rounds));
    }

    /** The hash as text, with its rounds and its salt. */
    public String line() {
        Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
        return "$pbkdf2-sha512$i=" + rounds + "$" + base64.encodeToString(salt) + "$" + base64.encodeToString(hash);
    }

    private static byte[] derive(String password, byte[] salt, int rounds) {
        // Keyboards differ in whether they send an accented letter as one character or two.
        char[] characters = Normalizer.normalize(password, Normalizer.Form.NFC).toCharArray();
        try {
            return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA512")
                    .generateSecret(new PBEKeySpec(characters, salt, rounds, 8 * HASH_BYTES))
                    .getEncoded();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java has no PBKDF2", e);
        }
    }
}
