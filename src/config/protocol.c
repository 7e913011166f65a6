/* One description of a user's. */
#include "base/text.h"
#include "config/protocols.h"
#include "decode/example.h"
#include "decode/framing.h"
#include "protocol_keys.h"
#include "protocols/catalogue.h"

#include <string.h>

#define TIMINGS_MOST 8
#define MESSAGES_MOST 64
#define EXAMPLES_MOST 256
#define EXPECT_BYTES 2400
#define OMNI_MODEL "Omni-Multisensor"

/* Memory for a list's items, or NULL if there are none or too many. */
static void *alloc_items(struct config_node *map, const char *key, size_t most, size_t size,
                         size_t *count)
{
    size_t found = config_list_count(config_get(map, key));
    if (found > most)
        config_fail(map, key, "has %zu items, and %zu is the most", found, most);
    void *items = found && found <= most ? config_alloc(map, found, size) : NULL;
    *count = items ? found : 0;
    return items;
}

static void read_timing(struct config_node *node, struct timing *timing)
{
    keys_read(node, timing_keys, timing);
    if (node && timing->coding != CODING_PCM && config_require(node, "long_us") &&
        timing->long_us <= timing->short_us)
        config_fail(node, "long_us", "must be longer than short_us");
    if (timing->lead_mark_us > 0 || timing->lead_gap_us > 0 || timing->lead_count) {
        config_require(node, "lead_mark_us");
        config_require(node, "lead_gap_us");
    }
    if (timing->short_most_us > 0 && timing->short_most_us <= timing->short_least_us)
        config_fail(node, "short_most_us", "must be longer than short_least_us");
}

static void read_framing(struct config_node *node, struct framing *framing)
{
    keys_read(node, framing_keys, framing);
    if (!config_get(node, "line") && (framing->zero || framing->one))
        framing->line = LINE_SYMBOLS;
    if (framing->line == LINE_SYMBOLS && config_require(node, "zero") &&
        config_require(node, "one")) {
        struct bits zero = framing_pattern(framing->zero), one = framing_pattern(framing->one);
        if (bits_equal(&zero, &one))
            config_fail(node, "one", "must differ from zero");
    }
    if (framing->sync_in_frame || framing->masked_bits)
        config_require(node, "sync");
}

static void read_messages(struct config_node *node, struct protocol *protocol)
{
    struct message *messages =
        alloc_items(node, "messages", MESSAGES_MOST, sizeof *messages, &protocol->message_count);
    for (size_t i = 0; i < protocol->message_count; i++)
        config_read_message(config_list_item(config_get(node, "messages"), i), &messages[i]);
    /* The keys of a lone message may stand in the protocol itself. */
    if (!messages && (messages = config_alloc(node, 1, sizeof *messages))) {
        protocol->message_count = 1;
        config_read_message(node, messages);
    }
    protocol->messages = messages;
    for (size_t i = 0; messages && i < protocol->message_count; i++)
        if (framing_air_bits(&protocol->framing, messages[i].bits) > BITS_MOST)
            config_fail(node, "framing", "makes a frame of more than %d bits on the air",
                        BITS_MOST);
}

static void read_layout(struct config_node *node, struct protocol *protocol)
{
    struct timing *timings =
        alloc_items(node, "timing", TIMINGS_MOST, sizeof *timings, &protocol->other_timing_count);
    for (size_t i = 0; i < protocol->other_timing_count; i++)
        read_timing(config_list_item(config_get(node, "timing"), i), &timings[i]);
    if (timings) {
        protocol->timing = timings[0];
        protocol->other_timings = timings + 1;
        protocol->other_timing_count--;
    }
    read_framing(config_get(node, "framing"), &protocol->framing);
    read_messages(node, protocol);
    config_require(node, "timing");
}

/* The built-in Omni, with the user's fields in place of the raw payload of one format. */
static void read_omni(struct config_node *node, int format, struct protocol *protocol)
{
    const struct protocol *omni;
    catalogue_find(NULL, OMNI_MODEL, &omni);
    const struct message *base = &omni->messages[MIN_OF((size_t)format, omni->message_count - 1)];
    struct message *message = config_alloc(node, 1, sizeof *message);
    struct field *kept = config_alloc(node, message_field_count(base), sizeof *kept);
    if (!message || !kept)
        return;
    *message = *base;
    message->when[0] = (struct condition){0, 4, (uint32_t)format};
    message->common_fields = kept;
    message->common_field_count = 0;
    for (size_t i = 0; i < message_field_count(base); i++)
        if (strcmp(message_field(base, i)->key, "payload") != 0)
            kept[message->common_field_count++] = *message_field(base, i);
    config_read_message(node, message);
    config_require(node, "fields");
    if (message->bits != base->bits)
        config_fail(node, "bits", "an Omni frame has %u", base->bits);
    *protocol = (struct protocol){.timing = omni->timing,
                                  .framing = omni->framing,
                                  .repeats = omni->repeats,
                                  .messages = message,
                                  .message_count = 1};
}

static const char *read_expect(struct config_node *node, const char *model)
{
    struct config_node *map = config_get(node, "expect");
    char *expect = config_alloc(node, EXPECT_BYTES, 1);
    if (!expect)
        return NULL;
    config_text(map, "model", &model);
    bool fits = text_append(expect, EXPECT_BYTES, "'%s'", model ? model : "");
    for (size_t i = 0; i < config_map_count(map); i++) {
        const char *key, *text = "";
        config_text(config_map_entry(map, i, &key), NULL, &text);
        if (strcmp(key, "model") != 0)
            fits &= text_append(expect, EXPECT_BYTES, " %s='%s'", key, text);
    }
    const char *const *absent = NULL;
    size_t absent_count = 0;
    config_text_list(node, "absent", &absent, &absent_count);
    for (size_t i = 0; i < absent_count; i++)
        fits &= text_append(expect, EXPECT_BYTES, " !%s", absent[i]);
    if (!fits)
        config_fail(node, "expect", "is longer than any reading");
    return expect;
}

static void read_examples(struct config_node *node, struct protocol *protocol)
{
    struct example *examples =
        alloc_items(node, "examples", EXAMPLES_MOST, sizeof *examples, &protocol->example_count);
    protocol->examples = examples;
    for (size_t i = 0; i < protocol->example_count; i++) {
        struct config_node *entry = config_list_item(config_get(node, "examples"), i);
        struct example *example = &examples[i];
        int rejection;
        config_text(entry, "frame", &example->frame);
        config_text(entry, "origin", &example->origin);
        if (config_choice(entry, "rejected", rejection_names, &rejection))
            example->rejected = (enum verdict)(REJECT_LENGTH + rejection);
        else
            example->expect =
                read_expect(entry, protocol->message_count ? protocol->messages[0].model : NULL);
        config_require(entry, "frame");
    }
}

bool config_read_protocol(struct config_node *node, struct protocol *protocol)
{
    *protocol = (struct protocol){0};
    int format;
    if (config_int(node, "omni_format", 0, 15, &format))
        read_omni(node, format, protocol);
    else
        read_layout(node, protocol);
    protocol->name = protocol->message_count ? protocol->messages[0].model : NULL;
    config_text(node, "name", &protocol->name);
    keys_read(node, protocol_keys, protocol);
    struct config_node *bands = config_get(node, "bands_mhz");
    if (config_list_count(bands) > PROTOCOL_BANDS)
        config_fail(node, "bands_mhz", "has more than %d bands", PROTOCOL_BANDS);
    for (size_t i = 0; i < MIN_OF(config_list_count(bands), PROTOCOL_BANDS); i++) {
        double band_mhz = 0;
        config_number(config_list_item(bands, i), NULL, 1, 3000, &band_mhz);
        protocol->bands_mhz[i] = (float)band_mhz;
    }
    read_examples(node, protocol);
    return !config_failed(node);
}

bool config_run_examples(struct config_node *node, const struct protocol *protocol)
{
    for (size_t i = 0; i < protocol->example_count; i++) {
        struct error err;
        if (!example_holds(protocol, &protocol->examples[i], &err))
            return config_fail(config_list_item(config_get(node, "examples"), i), NULL, "%s",
                               err.text);
    }
    return true;
}
