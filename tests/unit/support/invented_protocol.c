#include "invented_protocol.h"

#include <math.h>

#define PICK(random, ...) \
    ((const double[]){__VA_ARGS__})[random_below(random, COUNT_OF(((const double[]){__VA_ARGS__})))]

static bool one_in(struct random *random, uint32_t count)
{
    return random_below(random, count) == 0;
}

static void invent_signal(struct random *random, struct draft *draft)
{
    struct timing *timing = &draft->protocol.timing;
    struct framing *framing = &draft->protocol.framing;
    float unit_us = (float)round(random_between(random, 220, 700)),
          ratio = (float)PICK(random, 1.8, 2, 2, 2.5, 3);
    uint32_t coding = random_below(random, 3);
    if (coding == 0) {
        bool keeps_period = !one_in(random, 3);
        float gap_us = keeps_period ? unit_us * ratio : unit_us * (float)PICK(random, 1, 1.5, 2);
        *timing = (struct timing){MODULATION_OOK,  CODING_PWM, unit_us,
                                  unit_us * ratio, gap_us,     keeps_period ? unit_us : gap_us};
    } else if (coding == 1) {
        float gap_us = unit_us * (float)PICK(random, 1, 2, 2.3, 4);
        *timing = (struct timing){MODULATION_OOK, CODING_PPM, gap_us, gap_us * ratio, unit_us};
    } else {
        *timing = (struct timing){MODULATION_OOK, CODING_PCM, unit_us};
        *framing = (struct framing){.line = LINE_SYMBOLS, .zero = "01", .one = "10"};
    }
    float longest_us = MAX_OF(timing->long_us, 2 * unit_us);
    if (one_in(random, 3)) {
        timing->lead_mark_us =
            (float)PICK(random, 1.7, 2, 3) * (coding == 1 ? unit_us : longest_us);
        timing->lead_gap_us = (float)PICK(random, 1, 1.7, 2) * longest_us;
        timing->lead_count = (unsigned)PICK(random, 1, 1, 2, 4);
    }
    if (!timing->lead_count || one_in(random, 2))
        timing->frame_gap_us =
            longest_us * (float)PICK(random, 2.2, 4, 6) + (coding == 1 ? 0 : 3 * unit_us);
    framing->invert = one_in(random, 3);
    draft->protocol.repeats = (unsigned)PICK(random, 1, 2, 3, 3, 4, 6);
}

static struct field invent_temperature(struct random *random)
{
    struct field field = {"temperature_C", .width = 12, .scale = 0.1};
    switch (random_below(random, 8)) {
    case 0:
    case 1:
        field.format = FORMAT_SIGNED;
        field.width = (uint8_t)PICK(random, 11, 12, 12, 16);
        break;
    case 2:
        field.format = FORMAT_SIGN_MAGNITUDE;
        break;
    case 3:
        field.format = FORMAT_BCD;
        field.offset = -40;
        break;
    case 4:
        field.unit = UNIT_FAHRENHEIT;
        field.offset = PICK(random, -40, -90);
        break;
    case 5:
        field.scale = PICK(random, 0.05, 0.0625, 0.5);
        field.offset = -50;
        break;
    default:
        field.width = (uint8_t)PICK(random, 10, 11, 12, 14);
        field.offset = PICK(random, -30, -40, -50);
    }
    return field;
}

static void invent_fields(struct random *random, struct draft *draft)
{
    struct message *message = &draft->message;
    struct field fields[] = {
        {"id", .width = (uint8_t)PICK(random, 8, 8, 12, 16)},
        {"battery_ok", .width = 1},
        {"channel", .width = 2, .offset = 1},
        invent_temperature(random),
        {"humidity", .width = (uint8_t)PICK(random, 7, 8, 8)},
    };
    if (one_in(random, 6))
        fields[4] = (struct field){"humidity", .width = 8, .format = FORMAT_BCD};
    for (size_t i = COUNT_OF(fields) - 1; i > 1; i--) {
        size_t other = 1 + random_below(random, (uint32_t)i);
        struct field kept = fields[i];
        fields[i] = fields[other];
        fields[other] = kept;
    }
    message->bits = (unsigned)PICK(random, 0, 4, 8, 8, 16);
    message->when[0] =
        (struct condition){0, (uint8_t)message->bits, random_below(random, 1u << message->bits)};
    bool is_lsb_first = one_in(random, 3);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        struct field *field = &fields[i];
        field->first = (uint16_t)message->bits;
        field->lsb_first = is_lsb_first;
        message->bits += field->width + (unsigned)PICK(random, 0, 0, 0, 1, 4);
        if (field->width == 16 && field->scale != 0 && one_in(random, 2)) {
            field->more[0] = (struct span){field->first, 8};
            field->first += field->width = 8;
        }
        if (field->width != 2 || one_in(random, 2))
            draft_add_field(draft, *field);
    }
}

static void invent_check(struct random *random, struct draft *draft)
{
    struct message *message = &draft->message;
    const struct check kinds[] = {
        {CHECK_XOR, .width = 8},
        {CHECK_XOR, .width = 4, .word_bits = 4},
        {CHECK_XOR, .width = 1, .word_bits = 1},
        {CHECK_SUM, .width = 8, .negated = one_in(random, 3)},
        {CHECK_SUM, .width = (uint8_t)PICK(random, 4, 8), .word_bits = 4},
        {CHECK_CRC, .width = 4},
        {CHECK_CRC, .width = 8},
        {CHECK_CRC, .width = 8},
        {CHECK_CRC, .width = 16},
        {CHECK_LFSR, .width = 8, .backwards = one_in(random, 2)},
        {0},
    };
    struct check check = kinds[random_below(random, COUNT_OF(kinds))];
    uint32_t values = 1u << check.width, word_bits = check.width < 8 ? 4 : 8;
    check.first = (uint16_t)(one_in(random, 2) ? message->when[0].width : 0);
    check.bits = (uint16_t)((message->bits - check.first + word_bits - 1) / word_bits * word_bits);
    check.at = check.first + check.bits;
    check.init =
        one_in(random, 2) || check.kind == CHECK_LFSR ? 1 | random_below(random, values) : 0;
    check.poly = random_below(random, values) | 1 | (check.kind == CHECK_LFSR ? values / 2 : 0);
    check.reflected = check.kind != CHECK_XOR && one_in(random, 3);
    check.stored_lsb_first = check.reflected && one_in(random, 2);
    message->checks[0] = check;
    message->bits = check.at + check.width;
    if (check.width < 4)
        draft->protocol.repeats = MAX_OF(draft->protocol.repeats, 2);
}

void invent_protocol(struct random *random, struct draft *draft)
{
    draft_init(draft, "Invented");
    invent_signal(random, draft);
    invent_fields(random, draft);
    invent_check(random, draft);
}
