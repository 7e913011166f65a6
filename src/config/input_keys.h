/* The keys that belong to one type of input. */
#ifndef CONFIG_INPUT_KEYS_H
#define CONFIG_INPUT_KEYS_H

#include "config/inputs.h"

/* `input` has its type and defaults already. */
void config_read_input_keys(struct config_node *node, const struct input_defaults *defaults,
                            struct input_settings *input);

/* One text after another, in the document's memory. NULL if there is none. */
char *config_joined(struct config_node *node, const char *first, const char *second);

#endif
