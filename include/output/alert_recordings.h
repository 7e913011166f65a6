/* Voice messages as WAV files, in state_dir/recordings. Any thread may call these. */
#ifndef OUTPUT_ALERT_RECORDINGS_H
#define OUTPUT_ALERT_RECORDINGS_H

#include "base/error.h"

#include <limits.h>

/* False for text that is no alert's id, and so might name another file. */
bool recording_path(const char *state_dir, const char *id, char path[PATH_MAX]);

/* Takes audio at ALERT_AUDIO_RATE_HZ. The oldest recordings make room, so that all fit most_bytes;
 * a message that alone would not is cut. The file appears whole or not at all. */
bool recording_save(const char *state_dir, const char *id, const int16_t *audio, size_t count,
                    int64_t most_bytes, struct error *err);

bool recording_exists(const char *state_dir, const char *id);
void recording_remove(const char *state_dir, const char *id);

#endif
