package dev.luxd.server.access;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.luxd.sensors.Timebase;
import dev.luxd.server.net.Addresses;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;

class WritePolicyTest {
    private static final InetAddress NEIGHBOUR = Addresses.literal("192.168.7.7");
    private static final Requester ANONYMOUS = new Requester.Anonymous(NEIGHBOUR);
    private static final Requester WRITER = new Requester.Authenticated(NEIGHBOUR, "panel", Role.WRITE);

    @Test
    void anotherMachineWritesAnonymouslyOnlyWhereAnybodyMay() {
        assertThatCode(() -> policy(WriteRule.ANYBODY).authorize(ANONYMOUS)).doesNotThrowAnyException();
        assertThatThrownBy(() -> policy(WriteRule.LOOPBACK).authorize(ANONYMOUS))
                .hasMessageContaining("localhost");
    }

    @Test
    void anAuthenticatedRequesterIsJudgedByItsRoleAlone() {
        Requester reader = new Requester.Authenticated(NEIGHBOUR, "display", Role.READ);
        assertThatCode(() -> policy(WriteRule.NOBODY).authorize(WRITER)).doesNotThrowAnyException();
        assertThatThrownBy(() -> policy(WriteRule.ANYBODY).authorize(reader))
                .hasMessageContaining("'display' has the role read");
    }

    @Test
    void allWritesFromOneAddressShareALimit() {
        WritePolicy policy = policy(WriteRule.ANYBODY);
        policy.charge(WRITER);
        assertThatThrownBy(() -> policy.charge(ANONYMOUS)).hasMessageContaining("1 writes a minute");
    }

    private static WritePolicy policy(WriteRule rule) {
        return new WritePolicy(rule, 1, Timebase.SYSTEM);
    }
}
