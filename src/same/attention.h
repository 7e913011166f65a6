/* Hears the attention signals in audio at ALERT_AUDIO_RATE_HZ. */
#ifndef SAME_ATTENTION_H
#define SAME_ATTENTION_H

#include "base/common.h"
#include "same/receiver.h"

/* 40 ms: bins of 25 Hz part the two tones, and still hold a tone that is 1 % off. */
#define ATTENTION_BLOCK 320

struct attention_run {
    int credit; /* blocks with the signal, less a penalty for each without */
    double start_s;
    bool is_reported;
};

/* Starts zeroed. */
struct attention {
    struct attention_run alarm, two_tone;
    double sounded_from_s, sounded_until_s; /* the latest signal that was reported */
};

/* Gives the sink TONE_1050 or TWO_TONE, once for each time that it sounds. Returns the block's
 * mean power about its own mean. */
float attention_feed(struct attention *attention, const float block[ATTENTION_BLOCK],
                     double offset_s, const struct same_sink *sink);

#endif
