#include "protocol_keys.h"

#include <string.h>

#define MEMBER(type, name, member) name, offsetof(type, member), sizeof(((type *)0)->member)
#define CHOICES(...)                 \
    .choices = (const char *const[]) \
    {                                \
        __VA_ARGS__, NULL            \
    }
#define REQUIRED .is_required = true
#define LAST_BIT (BITS_MOST - 1)
#define LONGEST_US 100000
#define LARGEST 1e12

const char *const comparison_names[] = {"equals", "differs_from", "at_least", "at_most", NULL};
const char *const rejection_names[] = {"length", "type", "constant", "check", "range", NULL};

#define OF(member) MEMBER(struct protocol, #member, member)
const struct key protocol_keys[] = {
    {OF(repeats), KEY_WHOLE, 1, 100},
    {OF(least_copies), KEY_WHOLE, 1, 32},
    {OF(repeat_gap_s), KEY_REAL, 0.01, 2.5},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct timing, #member, member)
const struct key timing_keys[] = {
    {OF(modulation), KEY_CHOICE, CHOICES("ook", "fsk")},
    {OF(coding), KEY_CHOICE, CHOICES("pwm", "ppm", "pcm"), REQUIRED},
    {OF(short_us), KEY_REAL, 10, LONGEST_US, REQUIRED},
    {OF(long_us), KEY_REAL, 10, LONGEST_US},
    {OF(short_rest_us), KEY_REAL, 10, LONGEST_US},
    {OF(long_rest_us), KEY_REAL, 10, LONGEST_US},
    {OF(tolerance), KEY_REAL, 0.005, 0.6},
    {OF(short_least_us), KEY_REAL, 5, LONGEST_US},
    {OF(short_most_us), KEY_REAL, 10, LONGEST_US},
    {OF(lead_mark_us), KEY_REAL, 10, LONGEST_US},
    {OF(lead_gap_us), KEY_REAL, 10, LONGEST_US},
    {OF(lead_count), KEY_WHOLE, 0, 255},
    {OF(first_lead_count), KEY_WHOLE, 0, 255},
    {OF(lead_least), KEY_WHOLE, 0, 255},
    {OF(lead_most), KEY_WHOLE, 0, 255},
    {OF(frame_gap_us), KEY_REAL, 0, 2500000},
    {OF(deviation_hz), KEY_REAL, 500, 500000},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct framing, #member, member)
const struct key framing_keys[] = {
    {OF(preamble), KEY_PATTERN, .most = BITS_MOST},
    {OF(sync), KEY_PATTERN, .most = 64},
    {OF(sync_in_frame), KEY_BOOL},
    {OF(postamble), KEY_PATTERN, .most = BITS_MOST},
    {OF(lead_bits), KEY_WHOLE, 0, 32},
    {OF(tail_bits), KEY_WHOLE, 0, BITS_MOST},
    {OF(lost_bits), KEY_WHOLE, 0, 3},
    {OF(masked_bits), KEY_WHOLE, 0, 32},
    {OF(needs_quiet_edges), KEY_BOOL},
    {OF(either_polarity), KEY_BOOL},
    {OF(line), KEY_CHOICE, CHOICES("plain", "symbols", "differential")},
    {OF(zero), KEY_PATTERN, .most = 32},
    {OF(one), KEY_PATTERN, .most = 32},
    {OF(byte_parity), KEY_CHOICE, CHOICES("none", "even", "odd", "one")},
    {OF(start_stop_bits), KEY_BOOL},
    {OF(invert), KEY_BOOL},
    {OF(reflect_bits), KEY_WHOLE, 0, 32},
    {OF(xor_mask), KEY_HEX, 0, 255},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct message, #member, member)
const struct key message_keys[] = {
    {OF(model), KEY_TEXT, .most = READING_NAME_BYTES - 1},
    {OF(sold_as), KEY_TEXT, .most = 400},
    {OF(bits), KEY_WHOLE, 8, BITS_MOST},
    {OF(most_bits), KEY_WHOLE, 8, BITS_MOST},
    {OF(twin_of), KEY_TEXT, .most = READING_NAME_BYTES - 1},
    {OF(priority), KEY_INT, -100, 100},
    {OF(numbers_copies), KEY_BOOL},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct traits, #member, member)
const struct key traits_keys[] = {
    {OF(kind), KEY_CHOICE, CHOICES("periodic", "on_change", "button", "tyre")},
    {OF(period_s), KEY_REAL, 0, 1e7},
    {OF(sends_between_periods), KEY_BOOL},
    {OF(id_changes_with_battery), KEY_BOOL},
    {OF(clears_after_s), KEY_REAL, 0, 1e7},
    {OF(event_key), KEY_TEXT, .most = VALUE_KEY_BYTES - 1},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct check, #member, member)
const struct key check_keys[] = {
    {OF(kind), KEY_CHOICE, CHECK_CRC, CHOICES("crc", "sum", "xor", "lfsr", "parity", "copy"),
     REQUIRED},
    {OF(first), KEY_WHOLE, 0, LAST_BIT},
    {OF(bits), KEY_WHOLE, 1, BITS_MOST, REQUIRED},
    {OF(at), KEY_WHOLE, 0, LAST_BIT},
    {OF(width), KEY_WHOLE, 1, 32},
    {OF(word_bits), KEY_WHOLE, 1, 32},
    {OF(stride_bits), KEY_WHOLE, 1, 255},
    {OF(poly), KEY_HEX, 0, UINT32_MAX},
    {OF(init), KEY_HEX, 0, UINT32_MAX},
    {OF(xor_out), KEY_HEX, 0, UINT32_MAX},
    {OF(reflected), KEY_BOOL},
    {OF(backwards), KEY_BOOL},
    {OF(negated), KEY_BOOL},
    {OF(stored_lsb_first), KEY_BOOL},
    {OF(stored_swapped), KEY_BOOL},
    {0},
};
#undef OF

#define OF(member) MEMBER(struct field, #member, member)
const struct key field_keys[] = {
    {OF(key), KEY_TEXT, .most = VALUE_KEY_BYTES - 1, REQUIRED},
    {OF(first), KEY_WHOLE, 0, LAST_BIT},
    {OF(width), KEY_WHOLE, 0, 4 * (VALUE_TEXT_BYTES - 1)},
    {OF(lsb_first), KEY_BOOL},
    {OF(inverted), KEY_BOOL},
    {OF(format), KEY_CHOICE,
     CHOICES("unsigned", "signed", "sign_magnitude", "bcd", "hex", "hex_lower")},
    {OF(scale), KEY_REAL, -LARGEST, LARGEST},
    {OF(offset), KEY_REAL, -LARGEST, LARGEST},
    {OF(unit), KEY_CHOICE, CHOICES("metric", "fahrenheit", "km_h", "mi_h", "inch")},
    {OF(whole), KEY_BOOL},
    {OF(min), KEY_REAL, -LARGEST, LARGEST},
    {OF(max), KEY_REAL, -LARGEST, LARGEST},
    {OF(clamped), KEY_BOOL},
    {OF(text), KEY_TEXT, .most = VALUE_TEXT_BYTES - 1},
    {OF(other_label), KEY_TEXT, .most = VALUE_TEXT_BYTES - 1},
    {OF(is_sequence), KEY_BOOL},
    {OF(wraps_at), KEY_REAL, 0, LARGEST},
    {0},
};
#undef OF

const struct key span_keys[] = {
    {MEMBER(struct span, "first", first), KEY_WHOLE, 0, LAST_BIT, REQUIRED},
    {MEMBER(struct span, "width", width), KEY_WHOLE, 1, 32, REQUIRED},
    {0},
};

/* Enums are as wide as an int, and those of a description have no negative value. */
static void store_whole(void *member, size_t size, int64_t value)
{
    if (size == sizeof(uint8_t))
        *(uint8_t *)member = (uint8_t)value;
    else if (size == sizeof(uint16_t))
        *(uint16_t *)member = (uint16_t)value;
    else
        memcpy(member, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

static void read_text(struct config_node *map, const struct key *key, const char **member)
{
    struct bits pattern;
    const char *text;
    if (!config_text(map, key->name, &text))
        return;
    size_t most = (size_t)key->most, length = strlen(text);
    if (key->type == KEY_TEXT && (length == 0 || length > most || strpbrk(text, "\t\r\n")))
        config_fail(map, key->name, "must be one line of 1 to %zu bytes", most);
    else if (key->type == KEY_PATTERN &&
             (!bits_parse(text, &pattern) || !pattern.count || pattern.count > most))
        config_fail(map, key->name, "must be 1 to %zu bits, written as \"01011100\" or \"{8}5c\"",
                    most);
    else
        *member = text;
}

static void read_key(struct config_node *map, const struct key *key, void *member)
{
    int64_t whole;
    double real;
    int choice;
    switch (key->type) {
    case KEY_WHOLE:
    case KEY_HEX:
    case KEY_INT:
        if (config_int64(map, key->name, (int64_t)key->least, (int64_t)key->most, &whole))
            store_whole(member, key->size, whole);
        break;
    case KEY_REAL:
        if (!config_number(map, key->name, key->least, key->most, &real))
            break;
        if (key->size == sizeof(float))
            *(float *)member = (float)real;
        else
            *(double *)member = real;
        break;
    case KEY_BOOL:
        config_bool(map, key->name, member);
        break;
    case KEY_CHOICE:
        if (config_choice(map, key->name, key->choices, &choice))
            store_whole(member, key->size, choice + (int)key->least);
        break;
    default:
        read_text(map, key, member);
    }
}

void keys_read(struct config_node *map, const struct key *keys, void *object)
{
    for (const struct key *key = keys; key->name; key++)
        read_key(map, key, (char *)object + key->offset);
    for (const struct key *key = keys; key->name && map; key++)
        if (key->is_required)
            config_require(map, key->name);
}

double key_number(const struct key *key, const void *object)
{
    const void *member = (const char *)object + key->offset;
    if (key->type == KEY_REAL)
        return key->size == sizeof(float) ? *(const float *)member : *(const double *)member;
    if (key->size != sizeof(uint32_t))
        return key->size == sizeof(uint8_t) ? *(const uint8_t *)member : *(const uint16_t *)member;
    uint32_t value;
    memcpy(&value, member, sizeof value);
    return key->type == KEY_INT ? (double)(int32_t)value : (double)value;
}

const char *key_text(const struct key *key, const void *object)
{
    return *(const char *const *)(const void *)((const char *)object + key->offset);
}
