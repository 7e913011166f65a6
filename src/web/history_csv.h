/* A sensor's history, as /api/history gives it, for a spreadsheet. */
#ifndef WEB_HISTORY_CSV_H
#define WEB_HISTORY_CSV_H

#include <jansson.h>

#define HISTORY_FILE_NAME_BYTES 120

/* Text from malloc, or NULL if memory is short. */
char *history_csv_text(const json_t *history);

/* Safe in a header and on any disk. */
void history_csv_file_name(const json_t *history, char name[HISTORY_FILE_NAME_BYTES]);

#endif
