/* Saves bursts under rtl_433's names, such as g001_433.92M_250k.cu8, in a folder of bounded size.
 * The oldest make way. One thread uses a capture. */
#ifndef INPUT_CAPTURE_H
#define INPUT_CAPTURE_H

#include "base/error.h"
#include "input/settings.h"
#include "radio/receiver.h"

/* Fill `settings`, and zero the rest. */
struct capture {
    const struct capture_settings *settings;
    int64_t paid_until_us; /* limits how often the disk is written */
    uint64_t saved;
};

/* Saves the burst if it has a shape, and few were saved just before it. `receiver` holds its
 * samples, or is NULL for an input of pulses. False only if saving failed. */
bool capture_burst(struct capture *capture, const struct burst_report *burst,
                   const struct receiver *receiver, const struct sample_stream *stream,
                   struct error *err);

#endif
