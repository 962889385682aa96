package dev.luxd.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import dev.luxd.server.Refusal;
import dev.luxd.server.access.RateLimit;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks passwords, and limits both the guesses and what they cost. The slow hash runs for one request at a time, and
 * only until the right password has been seen: from then on a salted digest of that, in memory, decides.
 */
final class PasswordChecker {
    static final int FAILURES_PER_SOURCE = 5;
    static final int FAILURES_OF_STRANGERS = 30;

    private static final Duration WINDOW = Duration.ofMinutes(1);
    private static final Duration MAX_WAIT = Duration.ofSeconds(10);
    private static final int MAX_KNOWN_SOURCES = 256;
    /** The key under which all sources that have never given the password share one allowance. */
    private static final InetAddress STRANGERS = Addresses.literal("0.0.0.0");

    private final Predicate<String> slowCheck;
    private final Timebase time;
    private final RateLimit sourceFailures;
    private final RateLimit strangerFailures;
    private final LruMap<InetAddress, Boolean> knownSources = new LruMap<>(MAX_KNOWN_SOURCES);
    private final Lock turn = new ReentrantLock(true);
    private final byte[] salt = new byte[16];
    private byte @Nullable [] rightDigest;

    PasswordChecker(Predicate<String> slowCheck, Timebase time) {
        this.slowCheck = slowCheck;
        this.time = time;
        this.sourceFailures = new RateLimit(FAILURES_PER_SOURCE, WINDOW, time);
        this.strangerFailures = new RateLimit(FAILURES_OF_STRANGERS, WINDOW, time);
        new SecureRandom().nextBytes(salt);
    }

    /** Throws a {@link Refusal}, without looking at the password, if this source may not try now. */
    boolean isRight(InetAddress source, String password) throws InterruptedException {
        if (!turn.tryLock(MAX_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
            throw new Refusal(Refusal.Reason.UNAVAILABLE, "other passwords are being checked; try again");
        }
        try {
            boolean stranger = knownSources.get(source) == null;
            requireNoWait(sourceFailures.waitOf(source), "too many wrong passwords");
            if (stranger) {
                requireNoWait(strangerFailures.waitOf(STRANGERS), "too many wrong passwords from this network");
            }
            if (matches(password)) {
                knownSources.put(source, true);
                return true;
            }
            sourceFailures.charge(source);
            if (stranger) {
                strangerFailures.charge(STRANGERS);
            }
            return false;
        } finally {
            turn.unlock();
        }
    }

    private boolean matches(String password) {
        byte[] digest = digest(password);
        if (rightDigest != null) {
            return MessageDigest.isEqual(rightDigest, digest);
        }
        long start = time.nanos();
        if (slowCheck.test(password)) {
            rightDigest = digest;
            return true;
        }
        // Resting for as long as the hash took keeps wrong passwords to half of one core, however slow the board.
        time.sleep(Duration.ofNanos(time.nanos() - start));
        return false;
    }

    private byte[] digest(String password) {
        try {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            sha.update(salt);
            return sha.digest(
                    Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void requireNoWait(Duration wait, String reason) {
        if (!wait.isZero()) {
            throw Refusal.tooOften(reason, wait);
        }
    }
}
