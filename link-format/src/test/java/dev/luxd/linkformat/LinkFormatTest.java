package dev.luxd.linkformat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkFormatTest {
    @Test
    void accessorsGiveTypedValues() {
        Link link = LinkFormat.parseStrict("""
                </a>;anchor="/b";rel="next  up";hreflang=en;hreflang=de;media=screen;title="plain";\
                title*=UTF-8'de'n%c3%a4chstes;type=text/plain;rt="x y";if=core.s;sz=12;ct="0 110 70000 z";obs;k=v""").get(0);
        assertThat(link.anchor()).contains("/b");
        assertThat(link.relations()).containsExactly("next", "up");
        assertThat(link.languages()).containsExactly("en", "de");
        assertThat(link.media()).contains("screen");
        assertThat(link.title()).contains("nächstes");
        assertThat(link.localizedTitle()).contains(new LocalizedText("nächstes", "de"));
        assertThat(link.type()).contains("text/plain");
        assertThat(link.resourceTypes()).containsExactly("x", "y");
        assertThat(link.interfaces()).containsExactly("core.s");
        assertThat(link.size()).hasValue(12);
        assertThat(link.contentFormats()).containsExactly(0, 110);
        assertThat(link.observable()).isTrue();
        assertThat(link.extensions()).containsExactly(new Attribute("k", "v"));
    }

    @Test
    void aBareLinkHostsItsTargetAndAHugeSizeDoesNotOverflow() {
        assertThat(Link.to("/a").relations()).containsExactly("hosts");
        assertThat(Link.to("/a").with("sz", "9".repeat(40)).size()).hasValue(Long.MAX_VALUE);
    }

    @Test
    void theEncoderEscapes() {
        Link link = Link.to("/a b>ü%20%")
                .with("title", "say \"hi\" \\")
                .with("sz", "3")
                .with("e", "")
                .with("obs");
        assertThat(LinkFormat.encode(List.of(link)))
                .isEqualTo("</a%20b%3E%C3%BC%20%25>;title=\"say \\\"hi\\\" \\\\\";sz=3;e=\"\";obs");
        assertThatThrownBy(() -> link.with("title", "a\nb")).hasMessageContaining("control character");
        assertThatThrownBy(() -> link.with("a;b")).hasMessageContaining("name");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            </a> ;x            | 4
            </a>;x=            | 7
            </a>,              | 5
            </a%zz>            | 3
            </a>;rt=a;RT=b     | 10
            </a>;href=x        | 5
            </a>;title*=plain  | 5
            </a>;t="open       | 12
            """)
    void errorsGiveThePosition(String input, int position) {
        assertThatThrownBy(() -> LinkFormat.parseStrict(input))
                .isInstanceOfSatisfying(
                        LinkFormatException.class, e -> assertThat(e.position()).isEqualTo(position))
                .hasMessageEndingWith("position " + position);
    }

    @Test
    void aDocumentAtTheLimitParsesAndALongerOneIsRefused() {
        String full = "<>" + ";a".repeat(LinkFormat.MAX_LENGTH / 2 - 1);
        assertThat(LinkFormat.parseStrict(full).get(0).attributes()).hasSize(LinkFormat.MAX_LENGTH / 2 - 1);
        assertThatThrownBy(() -> LinkFormat.parseTolerant(full + "b")).hasMessageContaining("limit");
    }

    @ParameterizedTest
    @CsvSource({
        "rt=lux,true",
        "rt=lu,false",
        "rt=lu*,true",
        "rt=LUX,false",
        "rt=*,true",
        "sz=*,false",
        "href=/s/*,true",
        "href=/s,false",
        "title=Big,false",
        "title=Big lamp,true",
        "obs,true",
        "ct=110,true",
        "rt=l*x,false",
        "rt=lux&ct=60,false",
        "rt=lux&obs,true"
    })
    void theFilterMatchesAsTheRfcSays(String query, boolean matches) {
        Link link = Link.to("/s/a")
                .with("rt", "light lux")
                .with("title", "Big lamp")
                .with("ct", "0 110")
                .with("obs");
        assertThat(LinkFilter.of(List.of(query.split("&"))).test(link)).isEqualTo(matches);
    }

    @Test
    void anyLinksSurviveARoundTrip() {
        Random random = new Random(6690);
        for (int round = 0; round < 2000; round++) {
            List<Link> links = new ArrayList<>();
            for (int i = random.nextInt(4); i > 0; i--) {
                LocalizedText title = new LocalizedText(text(random, "aü😀 '%\"\n"), "en");
                Link link = Link.to(text(random, "/ab,;=:?#")).with("title*", title.encoded());
                for (int j = random.nextInt(5); j > 0; j--) {
                    link = link.with("x" + text(random, "a-.!"), j == 3 ? null : text(random, "a1 ,;\"\\<>=\tü😀"));
                }
                assertThat(link.localizedTitle()).contains(title);
                links.add(link);
            }
            assertThat(LinkFormat.parseStrict(LinkFormat.encode(links))).isEqualTo(links);
            assertThat(LinkFormat.parseTolerant(LinkFormat.encode(links))).isEqualTo(links);
        }
    }

    private static String text(Random random, String alphabet) {
        int[] letters = alphabet.codePoints().toArray();
        return random.ints(random.nextInt(8), 0, letters.length)
                .mapToObj(i -> Character.toString(letters[i]))
                .collect(Collectors.joining());
    }
}
