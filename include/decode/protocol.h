/* The description of a protocol. Decoding from every input, the simulator, discovery and the list
 * of models all come from it. Built-in descriptions are C tables; a user's YAML fills the same
 * structs. A member left at zero is unused, and a list ends at its first zeroed entry.
 *
 * Bits pass through these steps, and the simulator runs them backwards:
 *   pulses -timing-> row -sync, line code, words-> frame -transforms-> checks -> fields
 * Positions count bits from the start of the transformed frame, most significant first. */
#ifndef DECODE_PROTOCOL_H
#define DECODE_PROTOCOL_H

#include "base/bits.h"
#include "model/pulses.h"
#include "model/reading.h"

enum verdict {
    VERDICT_ACCEPTED,
    REJECT_LENGTH,   /* too few or too many bits */
    REJECT_TYPE,     /* fixed bits differ, or no message has this type */
    REJECT_CONSTANT, /* all zeros or all ones */
    REJECT_CHECK,    /* a checksum fails */
    REJECT_RANGE,    /* a value that the sensor cannot give */
    REJECT_EVIDENCE, /* too few agreeing copies, or bits too unsure, for so weak a check */
    REJECT_RIVAL,    /* another protocol fits the burst better */
    VERDICT_COUNT
};

/* Such as "check": the name that counters go by. */
const char *verdict_name(enum verdict verdict);

enum coding {
    CODING_PWM, /* the mark carries the bit: short is 1, long is 0 */
    CODING_PPM, /* the gap carries the bit: short is 0, long is 1 */
    CODING_PCM, /* a bit for each `short_us`: carrier, or the higher tone, is 1 */
};

/* Times as measured on the air, in microseconds. */
struct timing {
    enum modulation modulation;
    enum coding coding;
    float short_us, long_us;
    /* The other half of a short symbol: its gap in PWM, its mark in PPM. 0 takes what is heard. */
    float short_rest_us;
    float long_rest_us; /* the same for a long symbol, where it differs */
    float tolerance;    /* how far units' clocks differ, as a share; 0 is the usual 0.2 */
    float short_least_us, short_most_us; /* hard limits of the clock, in place of `tolerance` */
    /* Pulses that are no data and come before each frame. They end the row before them. */
    float lead_mark_us, lead_gap_us;
    unsigned lead_count;
    unsigned first_lead_count; /* before the first frame, where that differs */
    /* Where only this tells models apart: limits of the run of leads that opens the burst. */
    unsigned lead_least, lead_most;
    /* The silence after each frame: in PWM the last bit's gap, in PPM the gap of a closing mark.
     * With 0 the next frame, or its leads, follow at once. */
    float frame_gap_us;
    float deviation_hz; /* FSK: half the distance between the tones */
};

/* How a frame's bits are written in a row's. */
enum line_code {
    LINE_PLAIN,
    LINE_SYMBOLS,      /* `zero` and `one` stand for a bit: Manchester is "01" and "10" */
    LINE_DIFFERENTIAL, /* the level changes at each bit's start, and in the middle of a 0 */
};

enum parity { PARITY_NONE, PARITY_EVEN, PARITY_ODD, PARITY_ONE };

/* Patterns are bit strings as bits_parse() takes them: "0110" or "{24}aa2dd4". */
struct framing {
    const char *preamble;   /* row bits sent before the sync; a receiver may miss them */
    const char *sync;       /* 64 row bits at most that the frame follows; else it fills the row */
    const char *postamble;  /* row bits sent after the frame; a receiver may miss them */
    bool sync_in_frame;     /* the frame begins with the sync, and positions count from there */
    unsigned lead_bits;     /* no sync: up to so many stray bits may come before the frame */
    unsigned tail_bits;     /* no sync: up to so many may follow it */
    unsigned lost_bits;     /* up to so many of its last bits, 3 at most, may be cut off */
    unsigned masked_bits;   /* on a pin, noise may hide so many of the sync's first bits */
    bool needs_quiet_edges; /* only its length tells it from a rival: sure silence must surround it
                             */
    bool either_polarity;   /* also try the row inverted */
    enum line_code line;
    const char *zero, *one;
    enum parity byte_parity; /* a ninth bit follows each byte; it is checked and dropped */
    bool start_stop_bits;    /* each byte stands between a 0 and a 1, as on a serial line */
    /* Transforms, in this order. */
    bool invert;
    unsigned reflect_bits; /* 4 or 8: each group is sent least significant bit first */
    uint8_t xor_mask;      /* whitening of every byte */
    void (*unscramble)(struct bits *frame); /* any other; it keeps the length */
    void (*scramble)(struct bits *frame);   /* its inverse, for the simulator */
};

/* The `width` bits at `first`, 32 at most. */
struct span {
    uint16_t first;
    uint8_t width;
};

enum comparison { IS_EQUAL, IS_NOT_EQUAL, IS_AT_LEAST, IS_AT_MOST };

struct condition {
    uint16_t first;
    uint8_t width;
    uint32_t value;
    enum comparison is;
};

enum check_kind {
    CHECK_CRC = 1, /* `poly` and `init` as catalogues give them, also when `reflected` */
    CHECK_SUM,     /* `init` plus the words; `negated` subtracts them */
    CHECK_XOR,     /* of `init` and the words */
    CHECK_LFSR,    /* a digest with generator `poly` and key `init`; see base/checksum.h */
    CHECK_PARITY,  /* each word has as many ones, modulo 2, as `init`; its top bit makes it so */
    CHECK_COPY,    /* the `bits` at `first` stand again at `at`; `negated` inverts them */
    CHECK_CUSTOM,  /* `compute` gives the value */
};

/* A value computed over `bits` from `first` stands in the `width` bits at `at`. */
struct check {
    enum check_kind kind;
    uint16_t first, bits;
    uint16_t at;
    uint8_t width;
    uint8_t word_bits;   /* 0 is 8 */
    uint8_t stride_bits; /* from one word's start to the next, where bits between are skipped */
    uint32_t poly, init, xor_out;
    bool reflected; /* words are taken least significant bit first; a CRC comes out so too */
    bool backwards; /* words are taken from the last to the first */
    bool negated;
    bool stored_lsb_first; /* the stored value's bits are reversed */
    bool stored_swapped;   /* its halves are exchanged */
    uint32_t (*compute)(const struct bits *frame);
};

enum field_format {
    FORMAT_UNSIGNED,
    FORMAT_SIGNED,         /* two's complement */
    FORMAT_SIGN_MAGNITUDE, /* the top bit means negative */
    FORMAT_BCD,            /* a digit above 9 refuses the frame */
    FORMAT_HEX,            /* text, in capitals, a digit for each 4 bits */
    FORMAT_HEX_LOWER,
};

/* Gives a raw value a text, or where `text` is NULL a number. */
struct label {
    uint32_t raw;
    const char *text;
    double number;
};

#define FIELD_MORE_SPANS 7
#define FIELD_MARKERS 3

/* The value is raw * scale + offset in the sensor's `unit`, then converted to the key's.
 * A field of no width is a constant: its `text`, or else its `offset`. */
struct field {
    const char *key; /* "id", "channel", or a key such as "temperature_C" */
    uint16_t first;
    uint8_t width;
    struct span more[FIELD_MORE_SPANS]; /* less significant parts that lie elsewhere */
    bool lsb_first;                     /* the joined bits are reversed */
    bool inverted;                      /* and complemented */
    enum field_format format;
    struct condition negative_if; /* a sign that lies apart */
    double scale;                 /* 0 is 1 */
    double offset;
    const char *text;
    struct condition flag; /* in place of bits: 1 if this holds, else 0 */
    enum source_unit unit;
    bool whole;                 /* the fraction is dropped, as rtl_433 does for some models */
    double min, max;            /* in the key's unit; both 0 takes the quantity's range */
    bool clamped;               /* a value beyond them is cut to fit, and refuses nothing */
    const struct label *labels; /* a raw value without a label refuses the frame */
    size_t label_count;
    const char *other_label;         /* unless this text stands for all such values */
    uint32_t missing[FIELD_MARKERS]; /* raw values that leave the field out */
    size_t missing_count;
    struct condition only_if[2]; /* otherwise the field is left out */
    bool is_sequence;            /* differs between the copies of one transmission */
    double wraps_at;             /* a counter that does not wrap at its width, in the key's unit */
};

enum sensor_kind {
    SENSOR_PERIODIC,
    SENSOR_ON_CHANGE, /* a contact or alarm, perhaps with a heartbeat each `period_s` */
    SENSOR_BUTTON,    /* only sends events */
    SENSOR_TYRE,
};

/* What the stages after decoding need to know of a model. */
struct traits {
    enum sensor_kind kind;
    float period_s;
    bool sends_between_periods; /* on a change, so a shorter gap says nothing of its period */
    bool id_changes_with_battery;
    float clears_after_s;  /* it never says "clear": its alarm ends after this much silence */
    const char *event_key; /* the field that tells which button was pressed */
};

#define MESSAGE_CONDITIONS 4
#define MESSAGE_CHECKS 3

/* One layout. The first of a protocol's messages that accepts a frame reads it. */
struct message {
    const char *model;
    const char *sold_as;
    unsigned bits;
    unsigned most_bits; /* with a sync: the row or its line code ends within so many; 0 is any */
    struct condition when[MESSAGE_CONDITIONS]; /* type and fixed bits */
    struct check checks[MESSAGE_CHECKS];
    const struct field *common_fields; /* shared with other messages; they come first */
    size_t common_field_count;
    const struct field *fields;
    size_t field_count;
    struct traits traits;
    /* The air cannot tell this model from that one, so it is read only if the user prefers it. */
    const char *twin_of;
    /* Added to its score where several models fit one burst. A bit of checksum counts 1. */
    int priority;
    /* Each copy has its own number under the checks, so a sum of them is no frame that was sent. */
    bool numbers_copies;
    /* For what a table would strain at. Runs after the fields, and may change or refuse them. */
    enum verdict (*finish)(const struct bits *frame, struct reading *reading);
    /* For the simulator: writes the values that `finish` reads, where the reading has them. */
    void (*compose)(const struct reading *reading, struct bits *frame);
};

enum proof { PROOF_LAYOUT, PROOF_PACKETS, PROOF_RECORDING };

struct example {
    const char *frame;  /* after the transforms: "{36}5c80d5f30" */
    const char *expect; /* the model and some fields: "Nexus-TH id=92 temperature_C=21.3 !uvi" */
    enum verdict rejected;
    const char *origin; /* where it was captured, or "constructed" */
};

#define PROTOCOL_BANDS 4

struct protocol {
    const char *name;
    struct timing timing;
    const struct timing *other_timings; /* of other makes or revisions */
    size_t other_timing_count;
    struct framing framing;
    float bands_mhz[PROTOCOL_BANDS];
    unsigned repeats;      /* copies in a transmission; 0 is 1 */
    unsigned least_copies; /* that must agree; 0 leaves it to the strength of the checks */
    float repeat_gap_s;    /* the longest pause within a transmission; 0 is 1 s */
    const struct message *messages;
    size_t message_count;
    const struct example *examples;
    size_t example_count;
    enum proof proof;
};

/* In any letter case. */
bool protocol_has_model(const struct protocol *protocol, const char *model);

/* A message's common fields, then its own. */
static inline size_t message_field_count(const struct message *message)
{
    return message->common_field_count + message->field_count;
}

static inline const struct field *message_field(const struct message *message, size_t index)
{
    return index < message->common_field_count
               ? &message->common_fields[index]
               : &message->fields[index - message->common_field_count];
}

/* What a file of src/protocols/ defines, as `<file name>_family`. */
struct family {
    const struct protocol *protocols;
    size_t protocol_count;
};

/* Fills a list and its count: { .model = "Nexus-TH", LIST(field, nexus_fields) }. */
#define LIST(member, array) .member##s = (array), .member##_count = COUNT_OF(array)

#define MISSING(...) \
    .missing = {__VA_ARGS__}, .missing_count = sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)

#endif
