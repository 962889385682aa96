package dev.luxd.server.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResponseFieldsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | 21.5 C | {"value":"21.5 C"}
            50 | {"a":{"b":[1e7,null]}} | {"a":{"b":[10000000,null]}}
            50 | 1e999 | {"value":"Infinity"}
            50 | {broken | {"value":"{broken"}
            110 | [] | {}
            110 | [{"bn":"d/","bt":1.7e9,"bv":10},{"n":"a","v":1},{"n":"b","vb":true}] | {"a":11,"b":true,"time":1700000000}
            110 | [{"bn":"d/","n":"a","v":1},{"bn":"e/","n":"a","v":2}] | {"d/a":1,"e/a":2}
            110 | [{"n":"a","v":1,"t":-1},{"n":"a","v":2}] | {"value":[{"n":"a","v":1,"t":-1},{"n":"a","v":2}]}
            110 | [{"n":"a","s":7}] | {"value":[{"n":"a","s":7}]}
            112 | 0x81a30061740163436566 | {"value":"81a30061740163436566"}
            112 | 0x81a300617401614b02fa3dcccccd | {"t":0.1}
            112 | 0x82a2200a2162642fa20061610201 | {"a":1}
            60 | 0xa16161420102 | {"a":"AQI="}
            60 | 0xa16161f97e00 | {"a":"NaN"}
            50 | 0x20 | {"value":""}
            50 | [1e-7,1e21,2.50,-0.0,12345678901234567890] | {"value":[0.0000001,1000000000000000000000,2.5,0,12345678901234567890]}
            60 | 0xa1616105 | {"a":5}
            42 | 0x00ff | {"value":"00ff"}
            """)
    void anyBodyBecomesFields(int format, String body, String json) {
        byte[] bytes = body.startsWith("0x") ? HexFormat.of().parseHex(body.substring(2)) : body.getBytes(UTF_8);
        assertThat(JsonLine.of(ResponseFields.of(format, bytes).fields())).isEqualTo(json);
    }
}
