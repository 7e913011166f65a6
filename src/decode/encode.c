#include "decode/encode.h"

#include "base/text.h"
#include "decode/field.h"
#include "decode/framing.h"
#include "decode/message.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define RANDOM_TRIES_A_FIELD 12

/* Whether the protocol reads the frame with this very message. */
static bool reads_as(const struct protocol *protocol, const struct message *message,
                     const struct bits *frame, struct reading *reading)
{
    const struct message_choice choice = {&message->model, 1, true, message->most_bits};
    const struct message *reader = NULL;
    return protocol_read(protocol, &choice, frame, reading, &reader) == VERDICT_ACCEPTED &&
           reader == message;
}

static void write_sync(const struct protocol *protocol, struct bits *frame)
{
    const struct framing *framing = &protocol->framing;
    if (!framing->sync_in_frame || framing->line != LINE_PLAIN)
        return;
    struct bits sync = framing_pattern(framing->sync), air, synced;
    framing_wrap(framing, frame, &air);
    for (unsigned i = 0; i < sync.count; i++)
        bits_put(&air, i, 1, bits_at(&sync, i));
    if (framing_unwrap(framing, &air, frame->count, &synced))
        *frame = synced;
}

static void seal(const struct protocol *protocol, const struct message *message, struct bits *frame)
{
    write_sync(protocol, frame);
    message_seal(message, frame);
}

/* An example of the message, or failing that a frame of middling values. */
static struct bits starting_frame(const struct protocol *protocol, const struct message *message)
{
    struct bits frame;
    struct reading reading;
    for (size_t i = 0; i < protocol->example_count; i++)
        if (bits_parse(protocol->examples[i].frame, &frame) &&
            reads_as(protocol, message, &frame, &reading))
            return frame;
    frame = (struct bits){.count = message->bits};
    for (size_t i = 0; i < message_field_count(message); i++) {
        const struct field *field = message_field(message, i);
        const double tries[] = {(field->min + field->max) / 2, 20, 1000, 1};
        if (field->label_count)
            field_put_raw(field, field->labels[0].raw, &frame);
        for (size_t j = field->min == field->max; !field->label_count && j < COUNT_OF(tries); j++) {
            reading_init(&reading, message->model);
            if (field_write(field, &(struct value){.number = tries[j]}, &frame) &&
                field_read(field, &frame, &reading) == VERDICT_ACCEPTED)
                break;
        }
    }
    seal(protocol, message, &frame);
    return frame;
}

static bool is_derived(const struct field *field)
{
    return field->flag.width || field->clamped;
}

static bool is_close(const struct message *message, const struct value *wanted,
                     const struct value *sent)
{
    if (!sent)
        return false;
    if (sent->is_text || wanted->is_text) {
        char a[VALUE_TEXT_BYTES], b[VALUE_TEXT_BYTES];
        value_format(wanted, a);
        value_format(sent, b);
        return strcasecmp(a + strspn(a, "0"), b + strspn(b, "0")) == 0;
    }
    double step = message->compose ? 0.02 * fabs(wanted->number) : 0;
    for (size_t i = 0; i < message_field_count(message); i++)
        if (strcmp(message_field(message, i)->key, wanted->key) == 0)
            step = field_step(message_field(message, i)) + 2 * message_field(message, i)->whole;
    return fabs(sent->number - wanted->number) <= step / 2 + 0.0051;
}

static void write_fields(const struct message *message, const struct reading *reading,
                         struct bits *frame)
{
    /* Derived fields first, so that the fields that they share bits with have the last word. */
    for (int wants_derived = 1; wants_derived >= 0; wants_derived--) {
        for (size_t i = 0; i < message_field_count(message); i++) {
            const struct field *field = message_field(message, i);
            const struct value *value = reading_find(reading, field->key);
            if (value && is_derived(field) == wants_derived)
                field_write(field, value, frame);
        }
    }
    if (message->compose)
        message->compose(reading, frame);
}

/* Returns a bit for each of the reading's values that the frame carries, or 0 if it would carry one
 * of them wrongly. `*wrong` is then that value. */
static uint32_t try_message(const struct protocol *protocol, const struct message *message,
                            const struct reading *reading, struct bits *frame,
                            const struct value **wrong)
{
    *frame = starting_frame(protocol, message);
    write_fields(message, reading, frame);
    seal(protocol, message, frame);
    struct reading sent;
    if (!reads_as(protocol, message, frame, &sent))
        return 0;
    uint32_t carried = UINT32_C(1) << READING_VALUES; /* stands for the model */
    for (size_t i = 0; i < reading->value_count; i++) {
        const struct value *wanted = &reading->values[i], *value = reading_find(&sent, wanted->key);
        if (is_close(message, wanted, value)) {
            carried |= UINT32_C(1) << i;
        } else if (value && !value->is_sequence) {
            *wrong = wanted;
            return 0;
        }
    }
    return carried;
}

/* Finds the value that keeps every message from carrying the reading. */
static bool explain(const struct protocol *protocol, const struct reading *reading,
                    const struct value *suspect, struct error *err)
{
    for (size_t i = 0; i < reading->value_count; i++) {
        struct reading alone;
        reading_init(&alone, reading->model);
        alone.values[alone.value_count++] = reading->values[i];
        uint32_t carried = 0;
        for (size_t j = 0; j < protocol->message_count; j++) {
            struct bits frame;
            const struct value *wrong;
            if (strcasecmp(protocol->messages[j].model, reading->model) == 0)
                carried |= try_message(protocol, &protocol->messages[j], &alone, &frame, &wrong);
        }
        if (!(carried & 1)) {
            suspect = &reading->values[i];
            break;
        }
    }
    if (!suspect)
        return error_set(err, "%s cannot send these values together", reading->model);
    char text[VALUE_TEXT_BYTES], keys[400] = " ";
    for (const struct message *message = protocol->messages;
         message < protocol->messages + protocol->message_count; message++) {
        for (size_t i = 0;
             i < message_field_count(message) && strcasecmp(message->model, reading->model) == 0;
             i++) {
            snprintf(text, sizeof text, " %s ", message_field(message, i)->key);
            if (!strstr(keys, text))
                text_append(keys, sizeof keys, "%s", text + 1);
        }
    }
    snprintf(text, sizeof text, " %s ", suspect->key);
    if (!strstr(keys, text))
        return error_set(err, "%s cannot send %s; its fields are%.*s", reading->model, suspect->key,
                         (int)strlen(keys) - 1, keys);
    value_format(suspect, text);
    return error_set(err, "%s cannot send %s=%s", reading->model, suspect->key, text);
}

bool encode_reading(const struct protocol *protocol, const struct reading *reading,
                    struct encoded *encoded, struct error *err)
{
    uint32_t lacking = ((UINT32_C(1) << reading->value_count) - 1) | UINT32_C(1) << READING_VALUES;
    const struct value *wrong = NULL;
    for (encoded->count = 0; lacking && encoded->count < ENCODED_FRAMES; encoded->count++) {
        uint32_t best = 0;
        for (size_t i = 0; i < protocol->message_count; i++) {
            struct bits frame;
            if (strcasecmp(protocol->messages[i].model, reading->model) != 0)
                continue;
            uint32_t gained =
                try_message(protocol, &protocol->messages[i], reading, &frame, &wrong) & lacking;
            if (__builtin_popcount(gained) > __builtin_popcount(best)) {
                best = gained;
                encoded->frames[encoded->count] = frame;
            }
        }
        if (!best)
            break;
        lacking &= ~best;
    }
    return !lacking || explain(protocol, reading, wrong, err);
}

static void randomise(const struct field *field, struct random *random, struct bits *frame)
{
    uint32_t raw = (uint32_t)random_next(random);
    unsigned width = MIN_OF(field_width(field), 32);
    if (field->label_count)
        raw = field->labels[random_below(random, (uint32_t)field->label_count)].raw;
    else if (field->format == FORMAT_BCD)
        raw &= raw & 0x11111111 ? 0x77777777 : 0x99999999;
    else if (width > 4 && random_below(random, 2))
        /* Plausible values are often a small part of a wide field, and lie near the present one. */
        raw = field_raw(field, frame) +
              (uint32_t)((int32_t)raw / (INT32_C(1) << (30 - random_below(random, width - 2))));
    field_put_raw(field, raw, frame);
    if (field->negative_if.width)
        condition_force(&field->negative_if, random_below(random, 2), frame);
}

bool encode_random(const struct protocol *protocol, const struct message *message,
                   struct random *random, struct bits *frame)
{
    struct reading reading;
    *frame = starting_frame(protocol, message);
    for (size_t i = 0; i < message_field_count(message); i++) {
        for (int tries = 0; tries < RANDOM_TRIES_A_FIELD; tries++) {
            struct bits changed = *frame;
            randomise(message_field(message, i), random, &changed);
            seal(protocol, message, &changed);
            if (reads_as(protocol, message, &changed, &reading)) {
                *frame = changed;
                break;
            }
        }
    }
    return reads_as(protocol, message, frame, &reading);
}
