package dev.luxd.server.keys;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.ECGenParameterSpec;
import java.util.Base64;
import java.util.HexFormat;

/** Makes keys. It never replaces a file. */
public final class KeyFileGenerator {
    private KeyFileGenerator() {}

    /** Writes a pre-shared key of 144 random bits, as 24 characters that can be typed. */
    public static void sharedKey(Path file) throws IOException {
        byte[] random = new byte[18];
        new SecureRandom().nextBytes(random);
        create(file, Base64.getUrlEncoder().encodeToString(random) + "\n", "rw-------");
    }

    /** Writes a P-256 key pair, and its public half alone. */
    public static void keyPair(Path privateFile, Path publicFile) throws IOException {
        KeyPair pair;
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            pair = generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IOException("this Java cannot make P-256 keys", e);
        }
        if (Files.exists(publicFile)) {
            throw new FileAlreadyExistsException(publicFile.toString());
        }
        create(privateFile, pem("EC PRIVATE KEY", sec1(pair)), "rw-------");
        create(publicFile, pem("PUBLIC KEY", pair.getPublic().getEncoded()), "rw-r--r--");
    }

    /** RFC 5915, which has fixed lengths for P-256. Java's PKCS #8 leaves out the public point, and libcoap needs it. */
    private static byte[] sec1(KeyPair pair) {
        byte[] info = pair.getPublic().getEncoded();
        return HexFormat.of()
                .parseHex("30770201010420" + "%064x".formatted(((ECPrivateKey) pair.getPrivate()).getS())
                        + "a00a06082a8648ce3d030107" + "a144034200"
                        + HexFormat.of().formatHex(info, info.length - 65, info.length));
    }

    static String pem(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }

    private static void create(Path file, String text, String permissions) throws IOException {
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions)));
        Files.writeString(file, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }
}
