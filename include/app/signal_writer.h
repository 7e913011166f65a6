/* Writes simulated signals in the formats that `decode` reads. */
#ifndef APP_SIGNAL_WRITER_H
#define APP_SIGNAL_WRITER_H

#include "input/settings.h"
#include "simulate/air.h"
#include "simulate/same.h"

#include <stdio.h>

/* Fill all but the last members, and zero those. */
struct signal_writer {
    FILE *stream;
    enum file_format format;
    double rate_hz, frequency_hz, offset_hz;
    double snr_db;
    uint64_t seed;
    int64_t pause_us; /* between transmissions */
    struct air *air;
    size_t count;
};

bool signal_writer_add(struct signal_writer *writer, const struct keying *keying,
                       struct error *err);
/* Ends the sensors' signal and frees what it held. */
void signal_writer_finish(struct signal_writer *writer);

bool signal_writer_add_alert(struct signal_writer *writer, const struct same_simulation *alert,
                             struct error *err);

#endif
