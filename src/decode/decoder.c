#include "decode/decoder.h"

#include "decode/merger.h"
#include "decode/message.h"
#include "decode/search.h"

#include <stdlib.h>

#define USUAL_REPEAT_GAP_S 1.0f
#define LONGEST_REPEAT_GAP_S 2.5f
/* Most receiver modules give marks as high, so that way up wins a tie. */
#define INVERTED_HANDICAP 3.0f

struct decoder {
    struct search *search;
    struct findings findings;
    struct merger merger;
    uint64_t verdicts[VERDICT_COUNT];
};

struct decoder *decoder_new(const struct decoder_settings *settings, bool is_prompt,
                            const struct decoder_sink *sink, struct error *err)
{
    struct decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder || !(decoder->search = search_new(settings))) {
        free(decoder);
        error_set(err, "there is no memory for a decoder");
        return NULL;
    }
    decoder->merger.sink = *sink;
    decoder->merger.is_prompt = is_prompt;
    return decoder;
}

void decoder_free(struct decoder *decoder)
{
    if (decoder)
        search_free(decoder->search);
    free(decoder);
}

static bool is_urgent(const struct finding *finding)
{
    enum sensor_kind kind = finding->message->traits.kind;
    return kind == SENSOR_ON_CHANGE || kind == SENSOR_BUTTON;
}

static void pass_on(struct decoder *decoder, const struct pulse_train *train,
                    const struct finding *finding, const struct sighting *copy, bool is_first)
{
    float gap_s =
        finding->protocol->repeat_gap_s > 0 ? finding->protocol->repeat_gap_s : USUAL_REPEAT_GAP_S;
    struct transmission heard = {
        .end_us = copy->end_us,
        .repeat_gap_us = (int64_t)(1e6f * MIN_OF(gap_s, LONGEST_REPEAT_GAP_S)),
        .is_urgent = is_urgent(finding),
    };
    struct reading *reading = &heard.reading;
    message_read(finding->message, &finding->frame, reading);
    reading->offset_us = copy->start_us;
    /* The transmission began with its leads, and with any copies that could not be read. */
    if (is_first && copy->start_us - finding->burst_start_us <= heard.repeat_gap_us)
        reading->offset_us = MIN_OF(finding->burst_start_us, copy->start_us);
    if (train->folded_copies > 1) {
        reading->repeats = train->folded_copies;
        reading->offset_us = train->start_us;
        heard.end_us = train->start_us + (copy->end_us - copy->start_us) * train->folded_copies;
    }
    reading->snr_db = train->snr_db;
    reading->frequency_hz = train->frequency_hz > 0 ? train->frequency_hz + train->offset_hz : 0;
    merger_add(&decoder->merger, &heard);
}

static bool has_exact_copy(const struct finding *finding)
{
    for (unsigned i = 0; i < finding->copy_count; i++)
        if (finding->copies[i].is_exact)
            return true;
    return false;
}

/* Gives the merger the winners' copies in the order in which they were sent. */
static const char *pass_on_winners(struct decoder *decoder, const struct pulse_train *train)
{
    const struct findings *winners = &decoder->findings;
    unsigned passed[FINDINGS_MOST] = {0};
    const char *model = NULL;
    for (;;) {
        const struct finding *next = NULL;
        const struct sighting *copy = NULL;
        for (unsigned i = 0; i < winners->count; i++) {
            const struct finding *finding = &winners->findings[i];
            if (passed[i] < finding->copy_count && (!train->is_partial || is_urgent(finding)) &&
                (!copy || finding->copies[passed[i]].start_us < copy->start_us)) {
                next = finding;
                copy = &finding->copies[passed[i]];
            }
        }
        if (!next)
            return model;
        passed[next - winners->findings]++;
        /* Among several frames, a damaged copy could be put down to the wrong one. */
        if (winners->count > 1 && !copy->is_exact && has_exact_copy(next))
            continue;
        pass_on(decoder, train, next, copy, !model);
        model = model ? model : next->message->model;
    }
}

const char *decoder_feed_either(struct decoder *decoder, const struct pulse_train *upright,
                                const struct pulse_train *inverted)
{
    decoder->findings.count = 0;
    enum verdict furthest = search_train(decoder->search, upright, 0, &decoder->findings);
    if (inverted) {
        enum verdict other =
            search_train(decoder->search, inverted, INVERTED_HANDICAP, &decoder->findings);
        furthest = MAX_OF(furthest, other);
    }
    bool has_rival = findings_choose(&decoder->findings);
    const char *model = pass_on_winners(decoder, upright);
    if (!upright->is_partial && (model || furthest != VERDICT_ACCEPTED)) {
        decoder->verdicts[model ? VERDICT_ACCEPTED : furthest]++;
        decoder->verdicts[REJECT_RIVAL] += has_rival;
    }
    return model;
}

const char *decoder_feed(struct decoder *decoder, const struct pulse_train *train)
{
    return decoder_feed_either(decoder, train, NULL);
}

void decoder_advance(struct decoder *decoder, int64_t settled_us)
{
    merger_advance(&decoder->merger, settled_us);
}

void decoder_flush(struct decoder *decoder)
{
    merger_advance(&decoder->merger, INT64_MAX);
}

const uint64_t *decoder_verdicts(const struct decoder *decoder)
{
    return decoder->verdicts;
}
