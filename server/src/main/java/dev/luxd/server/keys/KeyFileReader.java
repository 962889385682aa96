package dev.luxd.server.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.text.TextFiles;
import dev.luxd.server.text.Messages;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.eclipse.californium.elements.util.CertPathUtil;
import org.eclipse.californium.elements.util.SslContextUtil;
import org.eclipse.californium.scandium.dtls.cipher.XECDHECryptography.SupportedGroup;

/** Reads keys. A file that holds a secret must be its owner's alone, and no message shows what is in it. */
public final class KeyFileReader {
    private static final int MAX_FILE_SIZE = 64 * 1024;
    /** PKCS #1, which OpenSSL 1 and many certificate tools write. */
    private static final Pattern RSA_KEY =
            Pattern.compile("-----BEGIN RSA PRIVATE KEY-----([A-Za-z0-9+/=\\n]+)-----END RSA PRIVATE KEY-----");

    private KeyFileReader() {}

    /** A pre-shared key: the text of the file, less the white space around it. */
    public static byte[] sharedKey(Path file) throws IOException {
        String text = text(file, true).strip();
        if (!isOneLine(text)) {
            throw new IOException(file + " must hold the key as one line of text; use psk-hex for other bytes");
        }
        return text.getBytes(UTF_8);
    }

    /** A password or a token: the text of the file, less the white space around it. */
    public static String secretLine(Path file) throws IOException {
        String text = text(file, true).strip();
        if (text.isEmpty() || !isOneLine(text)) {
            throw new IOException(file + " must hold the secret as one line of UTF-8 text");
        }
        return text;
    }

    private static boolean isOneLine(String text) {
        return text.indexOf('\uFFFD') < 0 && Messages.printable(text).equals(text);
    }

    public static PublicKey publicKey(Path file) throws IOException {
        PublicKey key = pem(file, false).getPublicKey();
        if (key == null) {
            throw new IOException(file + " holds no PEM block 'PUBLIC KEY'");
        }
        requireSupportedKey(file, key);
        return key;
    }

    /** The first certificate of the file, which must be fit for a client. */
    public static X509Certificate clientCertificate(Path file) throws IOException {
        return chain(file, true).get(0);
    }

    /** A certificate that is fit for a server, and its issuers. */
    public static List<X509Certificate> serverCertificates(Path file) throws IOException {
        return chain(file, false);
    }

    public static List<X509Certificate> certificates(Path file) throws IOException {
        // The file may hold the private key too.
        byte[] text = trimmedLines(text(file, false))
                .replaceAll("(?s)-----BEGIN (?!CERTIFICATE)([A-Z ]+)-----.*?-----END \\1-----\n?", "")
                .getBytes(UTF_8);
        try {
            List<X509Certificate> found =
                    CertificateFactory.getInstance("X.509")
                            .generateCertificates(new ByteArrayInputStream(text))
                            .stream()
                            .map(X509Certificate.class::cast)
                            .toList();
            if (!found.isEmpty()) {
                return found;
            }
        } catch (GeneralSecurityException e) {
            throw new IOException(file + " holds no valid PEM certificate", e);
        }
        throw new IOException(file + " holds no PEM certificate");
    }

    /** An elliptic-curve private key, with its certificates if it has any. */
    public static CertifiedKeyPair ownKey(Path file, List<X509Certificate> chain) throws IOException {
        SslContextUtil.Credentials found = pem(file, true);
        PrivateKey secret = found.getPrivateKey();
        PublicKey known = chain.isEmpty() ? found.getPublicKey() : chain.get(0).getPublicKey();
        if (secret == null || known == null || !secret.getAlgorithm().equals("EC")) {
            throw new IOException(file
                    + " must hold an unencrypted EC private key and its public key, as 'luxd keygen --rpk' writes");
        }
        requireSupportedKey(file, known);
        return pair(file, secret, known, chain);
    }

    /** The RSA or elliptic-curve private key of the chain's first certificate. */
    public static CertifiedKeyPair httpsKey(Path file, List<X509Certificate> chain) throws IOException {
        PrivateKey secret = pem(file, true).getPrivateKey();
        if (secret == null) {
            throw new IOException(file + " must hold an unencrypted private key, in a PEM block 'PRIVATE KEY'");
        }
        return pair(file, secret, chain.get(0).getPublicKey(), chain);
    }

    private static CertifiedKeyPair pair(Path file, PrivateKey secret, PublicKey known, List<X509Certificate> chain)
            throws IOException {
        try {
            Signature signature =
                    Signature.getInstance(secret.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
            signature.initSign(secret);
            byte[] signed = signature.sign();
            signature.initVerify(known);
            if (signature.verify(signed)) {
                return new CertifiedKeyPair(new KeyPair(known, secret), chain);
            }
        } catch (GeneralSecurityException e) {
            throw new IOException(file + " is not a usable pair with its certificate or public key", e);
        }
        throw new IOException(file + " does not belong to its certificate or public key");
    }

    private static List<X509Certificate> chain(Path file, boolean client) throws IOException {
        List<X509Certificate> chain = certificates(file);
        requireSupportedKey(file, chain.get(0).getPublicKey());
        if (!CertPathUtil.canBeUsedForAuthentication(chain.get(0), client)) {
            throw new IOException(file + " must begin with a certificate whose key usage allows signatures and "
                    + (client ? "clientAuth" : "serverAuth"));
        }
        try {
            CertPathUtil.generateValidatableCertPath(chain, null);
        } catch (IllegalArgumentException e) {
            throw new IOException(file + " must hold a certificate and then its issuers, in that order", e);
        }
        return chain;
    }

    /** With a key of any other kind, no handshake would succeed. */
    private static void requireSupportedKey(Path file, PublicKey key) throws IOException {
        SupportedGroup curve = SupportedGroup.fromPublicKey(key);
        boolean isSupportedCurve = curve == SupportedGroup.secp256r1 || curve == SupportedGroup.secp384r1;
        if (!isSupportedCurve && !key.getAlgorithm().equals("RSA")) {
            throw new IOException(file + " holds a kind of key that is not supported; use the curve P-256 or P-384");
        }
    }

    /** Whether anyone but its owner may read or change the file. */
    private static boolean isOpenToOthers(Path file) throws IOException {
        return Files.getPosixFilePermissions(file).stream()
                .anyMatch(right -> !right.name().startsWith("OWNER"));
    }

    private static SslContextUtil.Credentials pem(Path file, boolean secret) throws IOException {
        String text = text(file, secret);
        try {
            return SslContextUtil.loadPemCredentials(new ByteArrayInputStream(RSA_KEY.matcher(trimmedLines(text))
                    .replaceFirst(KeyFileReader::asPkcs8)
                    .getBytes(UTF_8)));
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new IOException(file + " holds no valid, unencrypted PEM key", e);
        }
    }

    private static String trimmedLines(String text) {
        return text.replaceAll("\\h*\\R\\s*", "\n").strip();
    }

    /** Java reads an RSA key only inside PKCS #8's wrapper (RFC 5208): a version, the algorithm, and the key as a string. */
    private static String asPkcs8(MatchResult rsaKey) {
        byte[] key = Base64.getMimeDecoder().decode(rsaKey.group(1));
        String content = "020100" + "300d06092a864886f70d0101010500" + "0482%04x".formatted(key.length)
                + HexFormat.of().formatHex(key);
        return KeyFileGenerator.pem(
                        "PRIVATE KEY", HexFormat.of().parseHex("3082%04x".formatted(content.length() / 2) + content))
                .strip();
    }

    static String text(Path file, boolean secret) throws IOException {
        try {
            if (!Files.isRegularFile(file.toRealPath()) || Files.size(file) > MAX_FILE_SIZE) {
                throw new IOException(file + " is not a key file: those are plain files of at most 64 kB");
            }
            if (secret && isOpenToOthers(file)) {
                throw new IOException(file + " is open to other users; run: chmod 600 " + file);
            }
            try (BufferedReader reader = TextFiles.open(file)) {
                StringWriter text = new StringWriter();
                reader.transferTo(text);
                return text.toString();
            }
        } catch (FileSystemException e) {
            throw new IOException("cannot read " + file + ": " + Messages.why(e), e);
        }
    }
}
