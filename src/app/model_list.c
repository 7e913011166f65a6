#include "app/model_list.h"

#include "base/json.h"
#include "base/text.h"
#include "decode/field.h"
#include "decode/message.h"
#include "model/quantity.h"

#include <string.h>
#include <strings.h>

#define CELL_BYTES 1024

static const char *const proof_names[] = {"layout", "packets", "recording"};

static void add_once(json_t *list, json_t *item)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (json_equal(json_array_get(list, i), item)) {
            json_decref(item);
            return;
        }
    }
    json_array_append_new(list, item);
}

static json_t *model_entry(json_t *models, const struct message *message)
{
    static const char *const kinds[] = {"periodic", "on_change", "button", "tyre"};
    size_t at = 0;
    for (; at < json_array_size(models); at++) {
        int order =
            strcasecmp(json_string_value(json_object_get(json_array_get(models, at), "model")),
                       message->model);
        if (order == 0)
            return json_array_get(models, at);
        if (order > 0)
            break;
    }
    json_t *entry =
        json_pack("{so s[] s[] s[] ss s[] ss}", "model", json_of_text(message->model), "sold_as",
                  "modulations", "bands_mhz", "kind", kinds[message->traits.kind], "fields",
                  "tested_on", proof_names[PROOF_LAYOUT]);
    if (message->traits.period_s > 0)
        json_object_set_new(entry, "period_s", json_of_rounded(message->traits.period_s, 2));
    json_object_set_new(entry, "id_changes_with_battery",
                        json_boolean(message->traits.id_changes_with_battery));
    if (message->twin_of)
        json_object_set_new(entry, "twin_of", json_of_text(message->twin_of));
    json_array_insert_new(models, at, entry);
    return entry;
}

/* A protocol may have met a recording of only some of its models; each example says whence it is.
 */
static enum proof proof_of(const struct protocol *protocol, const struct example *example)
{
    static const char *const recordings[] = {"rtl_433_tests", "pyrtl433", "sigrok-dumps",
                                             "Flipper"};
    if (!example->origin || strncmp(example->origin, "constructed", strlen("constructed")) == 0)
        return PROOF_LAYOUT;
    for (size_t i = 0; i < COUNT_OF(recordings); i++)
        if (strstr(example->origin, recordings[i]))
            return protocol->proof;
    return MIN_OF(protocol->proof, PROOF_PACKETS);
}

static bool is_tested_on(const json_t *entry, enum proof proof)
{
    const char *name = json_string_value(json_object_get(entry, "tested_on"));
    return name && strcmp(name, proof_names[proof]) == 0;
}

/* The examples also show the keys that a message's `finish` adds. */
static void add_examples(json_t *entry, const struct protocol *protocol,
                         const struct message *message)
{
    for (size_t i = 0; i < protocol->example_count; i++) {
        const struct example *example = &protocol->examples[i];
        struct bits frame;
        struct reading reading;
        if (example->rejected || !strstr(example->expect, message->model) ||
            !bits_parse(example->frame, &frame) ||
            message_read(message, &frame, &reading) != VERDICT_ACCEPTED)
            continue;
        for (size_t j = 0; j < reading.value_count; j++)
            add_once(json_object_get(entry, "fields"), json_of_text(reading.values[j].key));
        enum proof proof = proof_of(protocol, example);
        if (proof == PROOF_RECORDING ||
            (proof == PROOF_PACKETS && !is_tested_on(entry, PROOF_RECORDING)))
            json_object_set_new(entry, "tested_on", json_string(proof_names[proof]));
    }
}

static void add_field(json_t *entry, const struct field *field)
{
    const struct quantity *quantity = quantity_find(field->key);
    add_once(json_object_get(entry, "fields"), json_of_text(field->key));
    if (!quantity || quantity->kind != QUANTITY_COUNTER)
        return;
    if (!json_object_get(entry, "wraps_at"))
        json_object_set_new(entry, "wraps_at", json_object());
    json_object_set_new(json_object_get(entry, "wraps_at"), field->key,
                        json_of_rounded(field_wrap(field), 2));
}

static void add_message(json_t *models, const struct protocol *protocol,
                        const struct message *message)
{
    json_t *entry = model_entry(models, message);
    if (message->sold_as)
        add_once(json_object_get(entry, "sold_as"), json_of_text(message->sold_as));
    for (size_t i = 0; i <= protocol->other_timing_count; i++) {
        const struct timing *timing = i ? &protocol->other_timings[i - 1] : &protocol->timing;
        add_once(json_object_get(entry, "modulations"),
                 json_string(timing->modulation == MODULATION_FSK ? "FSK" : "OOK"));
    }
    for (size_t i = 0; i < PROTOCOL_BANDS && protocol->bands_mhz[i] > 0; i++)
        add_once(json_object_get(entry, "bands_mhz"), json_of_rounded(protocol->bands_mhz[i], 2));
    for (size_t i = 0; i < message_field_count(message); i++)
        add_field(entry, message_field(message, i));
    add_examples(entry, protocol, message);
}

json_t *model_list_new(const struct decoder_settings *settings)
{
    json_t *models = json_array();
    const struct protocol *protocol;
    for (size_t p = 0; models && (protocol = decoder_settings_protocol(settings, p)); p++)
        for (size_t i = 0; i < protocol->message_count; i++)
            add_message(models, protocol, &protocol->messages[i]);
    return models;
}

/* A text, or a list's items joined. */
static const char *cell_of(const json_t *entry, const char *key, const char *separator,
                           char cell[CELL_BYTES])
{
    const json_t *value = json_object_get(entry, key);
    text_copy(cell, CELL_BYTES, json_is_string(value) ? json_string_value(value) : "");
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *item = json_array_get(value, i);
        if (json_is_string(item))
            text_append(cell, CELL_BYTES, "%s%s", i ? separator : "", json_string_value(item));
        else
            text_append(cell, CELL_BYTES, "%s%g", i ? separator : "", json_number_value(item));
    }
    return cell;
}

void model_list_print_table(FILE *stream, const json_t *models)
{
    char cells[4][CELL_BYTES];
    fprintf(stream, "%-26s %-7s %-20s %s\n", "MODEL", "KEYING", "MHZ", "FIELDS");
    for (size_t i = 0; i < json_array_size(models); i++) {
        const json_t *entry = json_array_get(models, i);
        fprintf(stream, "%-26s %-7s %-20s %s\n", cell_of(entry, "model", "", cells[0]),
                cell_of(entry, "modulations", ",", cells[1]),
                cell_of(entry, "bands_mhz", ",", cells[2]),
                cell_of(entry, "fields", " ", cells[3]));
    }
}

void model_list_print_page(FILE *stream, const json_t *models)
{
    static const char *const columns[][2] = {{"model", ""},         {"sold_as", "; "},
                                             {"modulations", ", "}, {"bands_mhz", ", "},
                                             {"fields", ", "},      {"tested_on", ""}};
    char cell[CELL_BYTES];
    fprintf(stream,
            "# Supported sensors\n\n"
            "radio2mqtt reads these %zu models with no set-up. Names and fields are rtl_433's, in "
            "metric\n"
            "units. For a sensor that is not here, see [Teach it a new sensor](new-sensor.md).\n\n"
            "\"Tested on\" is the best evidence behind a model. None has been tried with a live "
            "sensor.\n\n"
            "- **recording**: a real transmission, from radio samples or pulses to values.\n"
            "- **packets**: real packets or lists of pulse lengths that owners published.\n"
            "- **layout**: only packets made from the published layout.\n\n"
            "| Model | Sold as | Keying | MHz | Fields | Tested on |\n|---|---|---|---|---|---|\n",
            json_array_size(models));
    for (size_t i = 0; i < json_array_size(models); i++) {
        for (size_t j = 0; j < COUNT_OF(columns); j++)
            fprintf(stream, "| %s ",
                    cell_of(json_array_get(models, i), columns[j][0], columns[j][1], cell));
        fputs("|\n", stream);
    }
    fputs("\n## Twins\n\n"
          "These models send the same signal as a commoner one, and are read as that unless you "
          "name them:\n"
          "`prefer: [MODEL]` in the configuration, or `decode --prefer MODEL`.\n\n"
          "| Model | Otherwise read as |\n|---|---|\n",
          stream);
    for (size_t i = 0; i < json_array_size(models); i++) {
        const char *twin = json_string_value(json_object_get(json_array_get(models, i), "twin_of"));
        if (twin)
            fprintf(stream, "| %s | %s |\n", cell_of(json_array_get(models, i), "model", "", cell),
                    twin);
    }
    fputs("\n`radio2mqtt protocols --format json` also gives each model's usual period, whether "
          "its id\n"
          "changes with the battery, and where its counters wrap.\n",
          stream);
    fputs("\n## Not read\n\n"
          "- The date frames of Eurochron's EFTH-800.\n"
          "- The Nexus sauna thermometer, on channel 4.\n",
          stream);
    fputs("\nThis page is made from the descriptions: `build/radio2mqtt protocols --format "
          "markdown > docs/protocols.md`.\n",
          stream);
}
