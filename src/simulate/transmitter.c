/* The keying of frames and readings, as a protocol describes it. */
#include "decode/encode.h"
#include "decode/framing.h"
#include "decode/timing.h"
#include "protocols/catalogue.h"
#include "simulate/keying.h"

#define USUAL_DEVIATION_HZ 40e3f
#define CLOSING_SILENCE_US 10000

struct transmitter {
    struct keying *keying;
    const struct timing *timing;
    const struct framing *framing;
    enum key_state gap_state;
    unsigned last_bit; /* of the row */
};

static void send_pulse(struct transmitter *transmitter, double mark_us, double gap_us)
{
    keying_add(transmitter->keying, KEY_HIGH, mark_us);
    keying_add(transmitter->keying, transmitter->gap_state, gap_us);
}

static void send_row_bit(struct transmitter *transmitter, unsigned bit)
{
    const struct timing *timing = transmitter->timing;
    transmitter->last_bit = bit;
    if (timing->coding == CODING_PCM) {
        keying_add(transmitter->keying, bit ? KEY_HIGH : transmitter->gap_state, timing->short_us);
        return;
    }
    struct shape shape = timing_shape(timing, bit == (timing->coding == CODING_PPM));
    send_pulse(transmitter, shape.mark_us, shape.period_us - shape.mark_us);
}

static void send_pattern(struct transmitter *transmitter, const char *text)
{
    struct bits pattern = framing_pattern(text);
    for (unsigned i = 0; i < pattern.count; i++)
        send_row_bit(transmitter, bits_at(&pattern, i));
}

static void send_bit(struct transmitter *transmitter, unsigned bit)
{
    const struct framing *framing = transmitter->framing;
    if (framing->line == LINE_SYMBOLS) {
        send_pattern(transmitter, bit ? framing->one : framing->zero);
    } else if (framing->line == LINE_DIFFERENTIAL) {
        unsigned level = !transmitter->last_bit;
        send_row_bit(transmitter, level);
        send_row_bit(transmitter, bit ? level : !level);
    } else {
        send_row_bit(transmitter, bit);
    }
}

static void send_silence(struct transmitter *transmitter, double silence_us)
{
    struct keying *keying = transmitter->keying;
    if (transmitter->timing->coding == CODING_PPM)
        send_pulse(transmitter, transmitter->timing->short_rest_us, 0);
    if (transmitter->timing->coding == CODING_PWM && keying->count &&
        keying->stretches[keying->count - 1].state == KEY_OFF)
        silence_us -= keying->stretches[keying->count - 1].duration_us;
    keying_add(keying, KEY_OFF, silence_us);
    transmitter->last_bit = 0;
}

static void send_frame(struct transmitter *transmitter, const struct bits *frame, bool is_first)
{
    const struct timing *timing = transmitter->timing;
    const struct framing *framing = transmitter->framing;
    unsigned leads =
        is_first && timing->first_lead_count ? timing->first_lead_count : timing->lead_count;
    for (unsigned i = 0; i < leads; i++)
        send_pulse(transmitter, timing->lead_mark_us, timing->lead_gap_us);
    send_pattern(transmitter, framing->preamble);
    if (!framing->sync_in_frame)
        send_pattern(transmitter, framing->sync);
    struct bits air;
    framing_wrap(framing, frame, &air);
    for (unsigned i = 0; i < air.count; i++)
        send_bit(transmitter, bits_at(&air, i));
    send_pattern(transmitter, framing->postamble);
}

void keying_add_frames(struct keying *keying, const struct protocol *protocol,
                       const struct bits *frames, size_t frame_count, unsigned repeats)
{
    const struct timing *timing = &protocol->timing;
    struct transmitter transmitter = {keying, timing, &protocol->framing,
                                      timing->modulation == MODULATION_FSK ? KEY_LOW : KEY_OFF};
    keying->modulation = timing->modulation;
    keying->deviation_hz = timing->deviation_hz > 0 ? timing->deviation_hz : USUAL_DEVIATION_HZ;
    size_t count = frame_count * (repeats ? repeats : MAX_OF(protocol->repeats, 1));
    for (size_t i = 0; i < count; i++) {
        send_frame(&transmitter, &frames[i % frame_count], i == 0);
        if (i + 1 == count)
            send_silence(&transmitter,
                         MAX_OF(timing->frame_gap_us, CLOSING_SILENCE_US + 2 * timing->long_us));
        else if (timing->frame_gap_us > 0)
            send_silence(&transmitter, timing->frame_gap_us);
    }
}

const struct protocol *keying_add_reading(struct keying *keying,
                                          const struct decoder_settings *settings,
                                          const struct reading *reading, unsigned repeats,
                                          struct error *err)
{
    const struct decoder_settings built_in = catalogue_settings();
    settings = settings ? settings : &built_in;
    const struct protocol *protocol;
    bool is_known = false;
    for (size_t i = 0; (protocol = decoder_settings_protocol(settings, i)); i++) {
        if (!protocol_has_model(protocol, reading->model))
            continue;
        struct encoded encoded;
        if (encode_reading(protocol, reading, &encoded, is_known ? NULL : err)) {
            keying_add_frames(keying, protocol, encoded.frames, encoded.count, repeats);
            return protocol;
        }
        is_known = true;
    }
    if (!is_known)
        catalogue_require(settings, reading->model, err);
    return NULL;
}
