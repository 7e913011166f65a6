/* SAME bursts as sound: each line is sent twice. */
#include "fuzz.h"
#include "same/header.h"
#include "same/receiver.h"
#include "same/waveform.h"

#include <math.h>
#include <string.h>

#define SAMPLES_PER_BIT 16
#define PAUSE_BYTES 65 /* a second */
#define MOST_LINES 2

static void on_signal(void *context, const struct alert_signal *signal)
{
    (void)context;
    struct alert alert;
    REQUIRE(signal->kind != ALERT_SIGNAL_HEADER || same_header_parse(signal->header, &alert, NULL));
}

static void send_byte(struct same_receiver *receiver, unsigned byte, float level)
{
    float sound[8 * SAMPLES_PER_BIT];
    for (unsigned i = 0; i < COUNT_OF(sound); i++) {
        int cycles = byte >> (i / SAMPLES_PER_BIT) & 1 ? SAME_MARK_CYCLES : SAME_SPACE_CYCLES;
        sound[i] = level * (float)sin(2 * M_PI * cycles * i / SAMPLES_PER_BIT);
    }
    same_receiver_feed(receiver, sound, COUNT_OF(sound));
}

static void send_burst(struct same_receiver *receiver, const char *text)
{
    for (int i = 0; i < SAME_PREAMBLE_BYTES; i++)
        send_byte(receiver, SAME_PREAMBLE_BYTE, 0.5f);
    for (size_t i = 0; i < strnlen(text, 2 * SAME_MOST_CHARACTERS); i++)
        send_byte(receiver, (uint8_t)text[i], 0.5f);
    for (int i = 0; i < PAUSE_BYTES; i++)
        send_byte(receiver, 0, 0);
}

void fuzz_same_modem(struct fuzz_case input)
{
    struct same_sink sink = {on_signal, .wants_audio = true};
    struct same_receiver *receiver =
        same_receiver_new_audio(SAMPLES_PER_BIT / SAME_BIT_S, &sink, NULL);
    REQUIRE(receiver);
    for (int i = 0; i < MOST_LINES && input.size; i++) {
        const char *line = fuzz_take_line(&input);
        send_burst(receiver, line);
        send_burst(receiver, line);
    }
    same_receiver_flush(receiver);
    same_receiver_free(receiver);
}
