package dev.luxd.server.web;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.LruMap;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;

/** The tokens of the browsers that are logged in. They are kept only in memory, so a restart ends every login. */
final class LoginSessions {
    static final Duration LIFETIME = Duration.ofHours(12);
    static final int MAX_SESSIONS = 64;

    private final SecureRandom random = new SecureRandom();
    private final LruMap<String, Long> openedAtNanos = new LruMap<>(MAX_SESSIONS);
    private final Timebase time;

    LoginSessions(Timebase time) {
        this.time = time;
    }

    /** Gives a new token. */
    synchronized String open() {
        byte[] bytes = new byte[32];
        random.nextBytes(bytes);
        String token = HexFormat.of().formatHex(bytes);
        openedAtNanos.put(token, time.nanos());
        return token;
    }

    synchronized boolean isOpen(String token) {
        Long opened = openedAtNanos.get(token);
        return opened != null && time.nanos() - opened < LIFETIME.toNanos();
    }

    synchronized void close(String token) {
        openedAtNanos.remove(token);
    }
}
