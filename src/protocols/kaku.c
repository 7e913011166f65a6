/* The self-learning remotes, doorbells and sensors of KlikAanKlikUit, Nexa and many others. Each
 * bit is two gaps, a short and a long one in either order. There is no other check.
 *
 *   id (26) | group | on | unit (4) | sometimes a dim level (4) */
#include "protocols/timing.h"

static const struct label answers[] = {{0, "No"}, {1, "Yes"}};
static const struct label commands[] = {{0, "Off"}, {1, "On"}};
static const struct label states[] = {{0, "OFF"}, {1, "ON"}};

static const struct field address[] = {
    {"id", 0, 26},
    {"unit", 28, 4},
    {"group_call", 26, 1, LIST(label, answers)},
};

static const struct field switch_fields[] = {{"command", 27, 1, LIST(label, commands)},
                                             {"dim", .text = "No"}};

static const struct field nexa_fields[] = {
    {"id", 0, 26},    {"channel", 28, 2, .inverted = true},  {"unit", 30, 2, .inverted = true},
    {"group", 26, 1}, {"state", 27, 1, LIST(label, states)},
};

#define KAKU                                                                                    \
    "KlikAanKlikUit-Switch", "KlikAanKlikUit, Nexa, Proove, Intertechno, HomeEasy, Chacon DiO", \
        LIST(common_field, address), .traits = {.kind = SENSOR_BUTTON, .event_key = "command"}
#define NEXA                                           \
    "Nexa-Security", "Nexa", LIST(field, nexa_fields), \
        .twin_of = "KlikAanKlikUit-Switch",            \
        .traits = {.kind = SENSOR_BUTTON, .event_key = "state"}

static const struct message switch_messages[] = {
    {KAKU, .bits = 32, LIST(field, switch_fields)},
    {KAKU, .bits = 36, LIST(field, switch_fields)},
    {NEXA, .bits = 32},
    {NEXA, .bits = 36},
};

static const struct example switch_examples[] = {
    {"{32}48d159d2", "KlikAanKlikUit-Switch id=19088743 unit=2 group_call=No command=On",
     .origin = "constructed"},
    {"{36}48d159e09", "KlikAanKlikUit-Switch unit=0 group_call=Yes command=Off",
     .origin = "constructed"},
    {"{32}48d159c2", "Nexa-Security id=19088743 channel=3 unit=1 state=OFF",
     .origin = "constructed"},
    {"{36}48d159d29", "Nexa-Security state=ON", .origin = "constructed"},
};

/* An order to dim has two equal gaps in place of the on bit, which breaks the line code. So its
 * frame is the gaps themselves, sorted: the first of each pair, then the second. */
#define DIM_PAIRS 36

static unsigned gap_of(unsigned sorted)
{
    return sorted % DIM_PAIRS * 2 + sorted / DIM_PAIRS;
}

static void sort_gaps(struct bits *frame)
{
    const struct bits gaps = *frame;
    for (unsigned i = 0; i < gaps.count; i++)
        bits_put(frame, i, 1, bits_at(&gaps, gap_of(i)));
}

static void pair_gaps(struct bits *frame)
{
    const struct bits sorted = *frame;
    for (unsigned i = 0; i < sorted.count; i++)
        bits_put(frame, gap_of(i), 1, bits_at(&sorted, i));
}

static const struct field dim_fields[] = {
    {"command", .text = "On"}, {"dim", .text = "Yes"}, {"dim_value", 32, 4}};

static const struct message dim_messages[] = {
    {KAKU, .bits = 2 * DIM_PAIRS,
     .checks = {{CHECK_COPY, 0, 27, .at = DIM_PAIRS, .negated = true},
                {CHECK_COPY, 27, 1, .at = DIM_PAIRS + 27},
                {CHECK_COPY, 28, 8, .at = DIM_PAIRS + 28, .negated = true}},
     LIST(field, dim_fields)},
};

static const struct example dim_examples[] = {
    {"{72}48d159c29b72ea62d6", "KlikAanKlikUit-Switch id=19088743 unit=2 dim=Yes dim_value=9",
     .origin = "constructed"},
};

#define KAKU_SIGNAL                                                                \
    .timing = {PPM(265, 275, 1320), LEAD(265, 2650, 1), .frame_gap_us = 10300},    \
    .bands_mhz = {433.92f}, .repeats = 5, .least_copies = 2, .repeat_gap_s = 0.4f, \
    .proof = PROOF_LAYOUT

static const struct protocol protocols[] = {
    {"kaku", KAKU_SIGNAL, .framing = {.line = LINE_SYMBOLS, .zero = "01", .one = "10"},
     LIST(message, switch_messages), LIST(example, switch_examples)},
    {"kaku-dim", KAKU_SIGNAL, .framing = {.unscramble = sort_gaps, .scramble = pair_gaps},
     LIST(message, dim_messages), LIST(example, dim_examples)},
};

const struct family kaku_family = {LIST(protocol, protocols)};
