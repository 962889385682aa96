package dev.luxd.server.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Attempts and sessions on a fake clock. Nothing is sent. */
class LoginLimitsTest {
    private static final InetAddress OWNER = Addresses.literal("192.0.2.200");

    private long now;
    private int hashes;
    private Duration hashTime = Duration.ZERO;
    private final Timebase time = new Timebase() {
        @Override
        public long nanos() {
            return now;
        }

        @Override
        public void sleep(Duration pause) {
            now += pause.toNanos();
        }
    };
    private final PasswordChecker checker = new PasswordChecker(
            password -> {
                hashes++;
                time.sleep(hashTime);
                return password.equals("right");
            },
            time);

    @Test
    void aSourceWaitsAfterFiveWrongPasswordsAndOthersDoNot() throws InterruptedException {
        for (int i = 0; i < 5; i++) {
            assertThat(checker.isRight(stranger(1), "wrong")).isFalse();
        }
        assertThatThrownBy(() -> checker.isRight(stranger(1), "right")).hasMessageContaining("wait 12 s");
        assertThat(hashes).isEqualTo(5);
        assertThat(checker.isRight(OWNER, "right")).isTrue();
        time.sleep(Duration.ofSeconds(12));
        assertThat(checker.isRight(stranger(1), "right")).isTrue();
    }

    @Test
    void manyAddressesShareOneLimitThatSparesThoseWhoHaveLoggedIn() throws InterruptedException {
        assertThat(checker.isRight(OWNER, "right")).isTrue();
        for (int i = 0; i < PasswordChecker.FAILURES_OF_STRANGERS; i++) {
            assertThat(checker.isRight(stranger(i), "wrong")).isFalse();
        }
        assertThatThrownBy(() -> checker.isRight(stranger(99), "right")).hasMessageContaining("wait 2 s");
        for (int i = 0; i < 100; i++) {
            assertThat(checker.isRight(OWNER, "right")).isTrue();
        }
        assertThat(hashes).isOne();
    }

    @Test
    void aWrongPasswordIsFollowedByARestAsLongAsItsHash() throws InterruptedException {
        hashTime = Duration.ofSeconds(3);
        checker.isRight(stranger(1), "wrong");
        assertThat(Duration.ofNanos(now)).hasSeconds(6);
        checker.isRight(OWNER, "right");
        assertThat(Duration.ofNanos(now)).hasSeconds(9);
    }

    @Test
    void sessionsEndWithTimeAndAreBounded() {
        LoginSessions sessions = new LoginSessions(time);
        String first = sessions.open();
        time.sleep(LoginSessions.LIFETIME.minusSeconds(1));
        assertThat(sessions.isOpen(first)).isTrue();
        time.sleep(Duration.ofSeconds(1));
        assertThat(sessions.isOpen(first)).isFalse();

        String oldest = sessions.open();
        IntStream.range(0, LoginSessions.MAX_SESSIONS).forEach(i -> sessions.open());
        assertThat(sessions.isOpen(oldest)).isFalse();
    }

    private static InetAddress stranger(int number) {
        return Addresses.literal("192.0.2." + number);
    }
}
