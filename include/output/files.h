/* `file` keeps one line with the latest reading, and `csv` appends a line an interval. */
#ifndef OUTPUT_FILES_H
#define OUTPUT_FILES_H

#include "base/error.h"
#include "base/log.h"
#include "output/file_settings.h"
#include "output/output.h"

/* `settings` must outlast the output. A file that cannot be written is no failure here: it shows in
 * the status, and is tried again with each line. */
struct output *file_output_new(const struct output_settings *settings, bool is_replay,
                               struct log *log, struct error *err);

#endif
