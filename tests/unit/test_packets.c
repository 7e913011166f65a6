/* Holds the descriptions to real packets that other people published, in ../shared. Their rows come
 * from another program's slicers, so the frame is looked for at every place in either polarity. */
#include "decode/framing.h"
#include "decode/message.h"
#include "model/quantity.h"
#include "protocols/catalogue.h"
#include "support/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ROW_BITS 2048

struct long_row {
    uint8_t bits[ROW_BITS];
    unsigned count;
};

static const struct {
    const char *theirs, *ours;
    double zero, factor;
} renamed[] = {
    {"temperature_F", "temperature_C", 32, 1 / 1.8}, {"wind_avg_km_h", "wind_avg_m_s", 0, 1 / 3.6},
    {"wind_max_km_h", "wind_max_m_s", 0, 1 / 3.6},   {"rain_in", "rain_mm", 0, 25.4},
    {"rain_rate_in_h", "rain_rate_mm_h", 0, 25.4},   {"battery_V", "battery_mV", 0, 1000},
};

static bool value_matches(const struct reading *reading, const char *key, const json_t *wanted)
{
    double number = json_number_value(wanted);
    for (size_t i = 0; i < COUNT_OF(renamed); i++) {
        if (strcmp(key, renamed[i].theirs) == 0 && !reading_find(reading, key)) {
            key = renamed[i].ours;
            number = (number - renamed[i].zero) * renamed[i].factor;
        }
    }
    const struct value *value = reading_find(reading, key);
    if (json_is_null(wanted) || (strcmp(key, "depth_cm") == 0 && number == 0))
        return !value; /* a tank sensor sends 0 for no echo */
    if (!value)        /* raw flags and counters need not be passed on */
        return !quantity_find(key) || !quantity_find(key)->unit || !*quantity_find(key)->unit;
    if (strcmp(key, "battery_ok") == 0 && number > 0 && number < 1)
        return true; /* a level, where we give 0 or 1 */
    if (strcmp(key, "battery_pct") == 0)
        return fabs(value->number - number) < 1; /* theirs is cut to a whole number */
    if (!json_is_string(wanted))
        return !value->is_text &&
               fabs(value->number - number) <= 0.051 + 0.002 * fabs(number) * json_is_real(wanted);
    char text[VALUE_TEXT_BYTES];
    value_format(value, text);
    return strcasecmp(text, json_string_value(wanted)) == 0;
}

/* The first key that differs, or NULL. */
static const char *difference(const struct reading *reading, json_t *expect)
{
    const char *key;
    json_t *wanted;
    json_object_foreach(expect, key, wanted) if (strcmp(key, "model") != 0 &&
                                                 !value_matches(reading, key, wanted)) return key;
    return NULL;
}

/* `step` is 2 where the row holds both halves of each Manchester bit. */
static const char *try_message(const struct protocol *protocol, const struct message *message,
                               const struct long_row *row, json_t *expect, const char *flaw)
{
    unsigned air_bits = framing_air_bits(&protocol->framing, message->bits);
    for (unsigned way = 0; way < 4 * row->count && flaw; way++) {
        unsigned inverted = way & 1, step = 1 + (way >> 1 & 1), first = way >> 2;
        struct bits air = {0}, frame;
        for (unsigned i = 0, at = first; i < air_bits; i++, at += step)
            bits_put(&air, i, 1, (at < row->count && row->bits[at]) ^ inverted);
        struct reading reading;
        if (first + (air_bits - 8) * step <= row->count &&
            framing_unwrap(&protocol->framing, &air, message->bits, &frame) &&
            message_read(message, &frame, &reading) == VERDICT_ACCEPTED)
            flaw = difference(&reading, expect);
    }
    return flaw;
}

/* Joins rows such as "{12}5c8{12}5c8". */
static void parse_rows(const char *text, struct long_row *row)
{
    row->count = 0;
    while ((text = strchr(text, '{'))) {
        char *digits;
        unsigned long count = strtoul(text + 1, &digits, 10);
        size_t length = strspn(++digits, "0123456789abcdefABCDEF");
        for (unsigned i = 0; i < count && i / 4 < length && row->count < ROW_BITS; i++)
            row->bits[row->count++] =
                strtoul((char[2]){digits[i / 4]}, NULL, 16) >> (3 - i % 4) & 1;
        text = digits;
    }
}

static const char *flaw_of(const char *model, const char *rows, json_t *expect)
{
    struct decoder_settings settings = catalogue_settings();
    const char *flaw = catalogue_find(NULL, model, NULL) ? "no frame is accepted" : "no such model";
    struct long_row row;
    parse_rows(rows, &row);
    const struct protocol *protocol;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++)
        for (size_t i = 0; i < protocol->message_count; i++)
            if (strcmp(protocol->messages[i].model, model) == 0)
                flaw = try_message(protocol, &protocol->messages[i], &row, expect, flaw);
    return flaw;
}

TEST(published_packets_give_their_values)
{
    need_shared();
    FILE *file = fopen("../shared/corpus/packets.jsonl", "r");
    assert_non_null(file);
    unsigned line = 0, failures = 0;
    for (json_t *packet; (packet = json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL));
         json_decref(packet)) {
        const char *model = json_string_value(json_object_get(packet, "model"));
        const char *flaw = flaw_of(model, json_string_value(json_object_get(packet, "bits")),
                                   json_object_get(packet, "expect"));
        line++;
        if (flaw)
            print_error("line %u, %s: %s\n", line, model, flaw);
        failures += flaw != NULL;
    }
    fclose(file);
    assert_true(line > 100);
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(published_packets_give_their_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
