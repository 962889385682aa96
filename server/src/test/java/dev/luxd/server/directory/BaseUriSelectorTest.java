package dev.luxd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.net.Addresses;
import java.net.URI;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BaseUriSelectorTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.1 | coap://127.0.0.1:1 coap://10.0.0.1:1 coap://192.0.2.1:1 coaps://192.0.2.1:2 | coap://192.0.2.1:1
            192.0.2.1 | coaps://127.0.0.1:2 coaps://192.0.2.1:2 | coaps://192.0.2.1:2
            192.0.2.1 | coap://[2001:db8::1]:1 coap://10.0.0.1:1 | coap://10.0.0.1:1
            fe80::1 | coap://[2001:db8::1]:1 coap://[fe80::1%eth0]:1 | coap://[fe80::1]:1
            ::1 | coap://127.0.0.1:1 | coap://127.0.0.1:1
            192.0.2.1 | coap://127.0.0.1:1 coap://[::1]:1 coap://[fe80::1%eth0]:1 |
            """)
    void isAnAddressThatOthersCanReach(String facing, String bound, URI expected) {
        assertThat(BaseUriSelector.choose(
                        Addresses.literal(facing),
                        Stream.of(bound.split(" ")).map(URI::create).toList()))
                .isEqualTo(Optional.ofNullable(expected));
    }
}
