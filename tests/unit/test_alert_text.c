/* Templates, e-mail and SIP's formats: text from the air or a database stays text in each. */
#include "../../src/output/mail_text.h"
#include "../../src/output/sip_sdp.h"
#include "output/alert_template.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

static const char alert_text[] =
    "{\"originator_name\": \"A&B <i>\", \"event_name\": \"\\\"Big\\\" @A\\r\\nBcc: x\","
    " \"station\": \"K=1&b#%s\", \"event\": \"TOR\", \"duration_min\": 90,"
    " \"issued_local\": \"2026-06-08T04:09:00-04:00\","
    " \"locations\": [\"039173\", \"139069\"], \"places\": [\"Wood\", \"L\xc3\xa9vis\"]}";

static void expect(const char *template, enum template_markup markup, const char *expected)
{
    json_t *alert = json_loads(alert_text, 0, NULL);
    char *text = template_expand(template, &(struct template_values){alert}, markup);
    assert_string_equal(text, expected);
    free(text);
    json_decref(alert);
}

TEST(piwxrx_s_escapes_give_piwxrx_s_forms)
{
    expect("@T on @D for @P: @R", MARKUP_PLAIN, "04:09 on 2026/6/8 for 01:30: 039173 139069");
    expect("Areas:@n@N@n@nend", MARKUP_PLAIN, "Areas:\nWood\nL\xc3\xa9vis\n\nend");
    expect("@N@n", MARKUP_HTML, "Wood<br>\nL\xc3\xa9vis<br>\n");
    expect("@E for @N", MARKUP_PLAIN, "TOR for Wood; L\xc3\xa9vis");
    expect("@[<@R>@]!", MARKUP_PLAIN, "<039173><139069>!");
}

TEST(what_is_no_escape_is_left_alone)
{
    expect("me@example.org 100%n @@E @", MARKUP_PLAIN, "me@example.org 100%n @E @");
    expect("@[@R,", MARKUP_PLAIN, "039173,139069,");
}

TEST(a_value_is_made_safe_for_its_place_and_never_expanded)
{
    expect("@B|@O", MARKUP_PLAIN, "\"Big\" @A  Bcc: x|K=1&b#%s");
    expect("<b>@A</b>", MARKUP_HTML, "<b>A&#38;B &#60;i&#62;</b>");
    expect("<a b=\"@B\"/>", MARKUP_XML, "<a b=\"&#34;Big&#34; @A  Bcc: x\"/>");
    expect("o=@O&b=@B&n=@N", MARKUP_URL,
           "o=K%3D1%26b%23%25s&b=%22Big%22%20%40A%0D%0ABcc:%20x&n=Wood%3B%20L%C3%A9vis");
}

TEST(piwxrx_s_body_file_repeats_its_detail_for_each_place)
{
    struct error err;
    char *template = template_from_file_text(
        "<?xml version=\"1.0\"?>\n<EmailBody><Header>&lt;@E&gt;@n</Header><Detail>- @N</Detail>"
        "<Trailer><![CDATA[<hr>]]></Trailer><PostScript/></EmailBody>",
        &err);
    expect(template, MARKUP_PLAIN, "<TOR>\n- Wood\n- L\xc3\xa9vis\n<hr>");
    free(template);
    assert_null(template_from_file_text("<EmailBody><Header>a</Header></EmailBody>", &err));
    assert_non_null(strstr(err.text, "<Detail>"));
}

TEST(no_subject_name_or_id_adds_a_mail_header)
{
    struct mail_settings settings = {.from = "Radio\r\nBcc: x@example.org <radio@example.org>",
                                     .to = (const char *const[]){"me@example.org"},
                                     .to_count = 1};
    char body[3000] = {0};
    memset(body, 0xe9, sizeof body - 1);
    struct mail_message message = {"Hi\r\nBcc: x@example.org\r\n\r\n", body, .id = "a>\r\nBcc: x"};
    char *text = mail_text(&settings, &message, 0);
    assert_null(strstr(text, "\nBcc"));
    assert_true(strstr(text, "\r\n\r\n") > strstr(text, "Content-Transfer-Encoding"));
    for (const char *line = text; *line; line = strchr(line, '\n') + 1)
        assert_in_range(strcspn(line, "\n"), 1, 100);
    free(text);
}

TEST(an_address_is_one_address)
{
    static const char *const bad[] = {"",        "me",     "me@", "a@b, c@d", "a@b\r\nDATA",
                                      "<a@b> x", "<a b@c>"};
    char address[MAIL_ADDRESS_BYTES];
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(mail_address_of(bad[i], address));
    assert_true(mail_address_of("\"Doe, J.\" <j+radio@example.org>", address));
    assert_string_equal(address, "j+radio@example.org");
}

static int g711_decode(enum sip_codec codec, int byte)
{
    byte ^= codec == SIP_CODEC_PCMU ? 0xff : 0xd5;
    int segment = byte >> 4 & 7, step = byte & 15;
    int size = codec == SIP_CODEC_PCMU ? ((8 * step + 132) << segment) - 132
               : segment               ? (16 * step + 264) << (segment - 1)
                                       : 16 * step + 8;
    return byte & 0x80 ? -size : size;
}

TEST(every_sample_is_encoded_to_within_half_a_step)
{
    assert_int_equal(g711_encode(SIP_CODEC_PCMU, 0), 0xff);
    assert_int_equal(g711_encode(SIP_CODEC_PCMU, INT16_MAX), 0x80);
    assert_int_equal(g711_encode(SIP_CODEC_PCMA, 0), 0xd5);
    assert_int_equal(g711_encode(SIP_CODEC_PCMA, INT16_MIN), 0x2a);
    for (enum sip_codec codec = SIP_CODEC_PCMU; codec <= SIP_CODEC_PCMA; codec++)
        for (int sample = INT16_MIN; sample <= INT16_MAX; sample++)
            assert_true(abs(g711_decode(codec, g711_encode(codec, sample)) - sample) <=
                        abs(sample) / 32 + 9);
}

static bool agree(const char *media, struct sdp_agreement *agreement)
{
    char offer[512] = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n";
    strncat(offer, media, sizeof offer - strlen(offer) - 1);
    return sdp_agree(offer, strlen(offer), &(struct sdp_self){"127.0.0.1", 4000, SIP_CODEC_PCMA},
                     agreement);
}

TEST(an_offer_gets_the_preferred_codec_or_the_other_or_is_refused)
{
    struct sdp_agreement agreement;
    assert_true(agree("m=video 6002 RTP/AVP 31\r\nm=audio 6000 RTP/AVP 9 0 8\r\n", &agreement));
    assert_int_equal(agreement.port, 6000);
    assert_non_null(strstr(agreement.reply, "m=video 0 RTP/AVP 0\r\nm=audio 4000 RTP/AVP 8\r\n"));
    assert_true(agree("m=audio 6000 RTP/AVP 0\r\na=sendonly\r\n", &agreement));
    assert_int_equal(agreement.codec, SIP_CODEC_PCMU);
    assert_true(agreement.is_held);
    assert_false(agree("m=audio 6000 RTP/AVP 9\r\n", &agreement));
    assert_false(agree("m=audio 6000 RTP/SAVP 0\r\n", &agreement));
    assert_false(agree("nonsense", &agreement));
    assert_false(agree("m=audio 6000 RTP/AVP 0\r\nm=video 5000 RTP/AVP(96\r\n", &agreement));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(piwxrx_s_escapes_give_piwxrx_s_forms),
        cmocka_unit_test(what_is_no_escape_is_left_alone),
        cmocka_unit_test(a_value_is_made_safe_for_its_place_and_never_expanded),
        cmocka_unit_test(piwxrx_s_body_file_repeats_its_detail_for_each_place),
        cmocka_unit_test(no_subject_name_or_id_adds_a_mail_header),
        cmocka_unit_test(an_address_is_one_address),
        cmocka_unit_test(every_sample_is_encoded_to_within_half_a_step),
        cmocka_unit_test(an_offer_gets_the_preferred_codec_or_the_other_or_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
