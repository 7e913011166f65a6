/* The list of models, as `radio2mqtt protocols` prints it. */
#ifndef APP_MODEL_LIST_H
#define APP_MODEL_LIST_H

#include "decode/decoder.h"

#include <stdio.h>

/* An array of an object for each model, in order of name. NULL if there is no memory. */
json_t *model_list_new(const struct decoder_settings *settings);

void model_list_print_table(FILE *stream, const json_t *models);
/* The page docs/protocols.md. */
void model_list_print_page(FILE *stream, const json_t *models);

#endif
