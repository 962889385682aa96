package dev.luxd.server.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.luxd.server.cli.output.ResponseFields;
import dev.luxd.server.format.ContentFormat;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepeatFilterTest {
    /** Each notification is {@code SECOND:BODY}; the result has + for one that is printed. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""            | 0:{'v':1} 45:{'v':1} 50:{'v':2} 95:{'v':2}                          | +-+-
            ""            | 0:{'v':1,'time':2e9} 45:{'v':1,'time':2e9} 60:{'v':1,'time':3e9}    | +-+
            c.pmax=5      | 0:{'v':1} 5:{'v':1}                                                 | ++
            c.pmax=5      | 0:{'v':1,'time':2e9} 5:{'v':1,'time':2e9} 10:{'v':1,'time':3e9}     | +-+
            c.gt=500      | 0:{'v':100} 45:{'v':120} 50:{'v':600} 95:{'v':700} 99:{'v':3}       | +-+-+
            c.st=10       | 0:{'v':100} 45:{'v':106} 90:{'v':112}                               | +-+
            c.lt=5&c.band | 0:{'v':9} 1:{'v':8} 46:{'v':1}                                      | ++-
            c.gt=500      | 0:{'v':1} 1:{'s':true,'time':2e9} 46:{'s':true,'time':3e9} 47:{'v':1} | ++-+
            c.edge=1      | 0:{'v':true} 9:{'v':true} 54:{'v':true} 99:{'v':false} 100:{'v':true} | ++--+
            c.gt=x        | 0:{'v':1} 1:{'v':2}                                                 | ++
            """)
    void printsNewsAndNoKeepAlives(String query, String notifications, String expected) {
        RepeatFilter filter = new RepeatFilter(List.of(query.split("&")));
        StringBuilder printed = new StringBuilder();
        for (String notification : notifications.split(" ")) {
            String[] parts = notification.split(":", 2);
            long nanos = Duration.ofSeconds(Long.parseLong(parts[0])).toNanos();
            printed.append(filter.isNews(json(parts[1]), nanos) ? '+' : '-');
        }
        assertThat(printed).hasToString(expected);
    }

    @Test
    void theSameValueIsNewsAfterAGap() {
        RepeatFilter filter = new RepeatFilter(List.of());
        filter.isNews(json("{'v':1}"), 0);
        filter.reset();
        assertThat(filter.isNews(json("{'v':1}"), 1)).isTrue();
    }

    private static ResponseFields json(String body) {
        return ResponseFields.of(
                ContentFormat.JSON.number(), body.replace('\'', '"').getBytes(UTF_8));
    }
}
