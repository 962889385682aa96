package dev.luxd.server.coap.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.Packet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainUdpConnectorTest {
    @Test
    void aRefusalIsNeverLongerThanWhatProvokedIt() {
        Random random = new Random(1);
        int answered = 0;
        for (int i = 0; i < 100_000; i++) {
            byte[] datagram = new byte[1 + random.nextInt(50)];
            random.nextBytes(datagram);
            Optional<byte[]> refusal = PlainUdpConnector.refusal(datagram);
            if (refusal.isPresent()) {
                answered++;
                assertThat(refusal.get()).hasSizeLessThanOrEqualTo(datagram.length);
                assertThat(PlainUdpConnector.refusal(refusal.get()))
                        .as("two servers cannot keep each other busy")
                        .isEmpty();
            }
        }
        assertThat(answered).isPositive();
    }

    @Test
    void aRefusalMatchesItsRequestAndExplainsItselfWhereThereIsRoom() {
        Packet request = Packet.observe("/sensors/a-rather-long-name/als")
                .header(Packet.CON, 77)
                .token("abc");
        Packet answer =
                Packet.decode(PlainUdpConnector.refusal(request.encode()).orElseThrow());
        assertThat(List.of(answer.type(), answer.id(), answer.token(), answer.code()))
                .containsExactly(Packet.ACK, 77, "abc", "4.01");
        assertThat(answer.options()).isEmpty();
        assertThat(answer.text()).contains("DTLS");
    }
}
