package dev.luxd.server.cli.remote;

import static dev.luxd.server.ScriptedServer.answer;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.luxd.server.Packet;
import dev.luxd.server.ScriptedServer;
import dev.luxd.server.cli.CommandRun;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The client commands against servers that are not luxd, and not always friendly. */
class OtherServersTest {
    private static final String ESCAPES = "\u001b[2J\u009b\u202e\u0007\r";

    @ParameterizedTest
    @ValueSource(strings = {"", " --json", " --csv"})
    void noEscapeReachesTheTerminal(String style) throws IOException {
        String pack = new ObjectMapper()
                .writeValueAsString(List.of(Map.of("n", "n" + ESCAPES, "u", ESCAPES, "vs", ESCAPES + "mark")));
        for (Packet answer : List.of(
                answer("2.05", ESCAPES + "mark"),
                answer("2.05", pack).with(Packet.FORMAT, 110),
                answer("2.05", "</a>;title=\"\u009b\u202emark\"").with(Packet.FORMAT, 40),
                answer("4.00", ESCAPES + "mark"))) {
            try (ScriptedServer server = new ScriptedServer(request -> List.of(answer.with(Packet.OBSERVE, 1)))) {
                for (String command : List.of("get ", "watch --count 1 ")) {
                    CommandRun run = new CommandRun(command + server.uri() + style);
                    assertThat(run.status()).isEqualTo(answer.code().equals("2.05") ? 0 : CommandRun.FAILED);
                    assertThat(run.out() + run.err()).contains("mark").matches("[ -~\n]*");
                }
            }
        }
    }

    @Test
    void noFormulaReachesASpreadsheet() throws IOException {
        String body = """
                {"=h":"=1+1","a":" @x","b":"-1+2","c":-1.5,"d":"x;+1","e":"\\t=1","f":"1,\\"=2"}""";
        try (ScriptedServer server =
                new ScriptedServer(request -> List.of(answer("2.05", body).with(Packet.FORMAT, 50)))) {
            assertThat(CommandRun.ok("get --csv " + server.uri()))
                    .isEqualTo("'=h,a,b,c,d,e,f\n'=1+1,' @x,'-1+2,-1.5,x;'+1,?=1,\"1,\"\"=2\"\n");
        }
    }

    @Test
    void silenceIsATimeOutAndNotAWrongKey() throws IOException {
        try (ScriptedServer server = new ScriptedServer(request -> List.of())) {
            String secure = server.uri().replace("coap:", "coaps:") + " --identity a --psk b";
            assertThat(Stream.of("get " + server.uri(), "watch " + server.uri(), "get " + secure))
                    .allSatisfy(line -> assertThat(CommandRun.failure(line + " --timeout 100ms"))
                            .contains("timed out with no answer"));
        }
    }

    @Test
    void setDoesWithoutSenml() throws IOException {
        try (ScriptedServer server = new ScriptedServer(request -> List.of(
                request.option(Packet.ACCEPT).isPresent() ? answer("4.06", "") : answer("2.04", request.text())))) {
            assertThat(CommandRun.ok("set " + server.uri() + "/led -5")).isEqualTo("-5\n");
        }
    }

    @Test
    void watchSendsItsConditionsDropsWhatIsLateAndLosesNoColumn() throws IOException {
        List<Packet> notifications =
                List.of(notification(5, "\"a\":1"), notification(4, "\"a\":2"), notification(6, "\"b\":3"));
        try (ScriptedServer server =
                new ScriptedServer(request -> request.number(Packet.OBSERVE) == 0 ? notifications : List.of())) {
            assertThat(CommandRun.ok(
                            "watch " + server.uri() + "/x?k --csv --count 2 --gt 1 --lt 2 --st 3 --band --edge 1"
                                    + " --pmin 500ms --pmax 1min --epmin 1 --epmax 2 --con"))
                    .isEqualTo("time,a\n1700000005,1\ntime,a,b\n1700000006,,3\n");
            assertThat(server.lines().get(0))
                    .isEqualTo(
                            "GET /x?k&c.gt=1&c.lt=2&c.st=3&c.edge=1&c.pmin=0.5&c.pmax=60&c.epmin=1&c.epmax=2&c.band&c.con=1");
        }
    }

    private static Packet notification(int number, String member) {
        return answer("2.05", "{" + member + ",\"time\":170000000" + number + "}")
                .with(Packet.FORMAT, 50)
                .with(Packet.OBSERVE, number);
    }
}
