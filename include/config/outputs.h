/* The top-level key `outputs`. */
#ifndef CONFIG_OUTPUTS_H
#define CONFIG_OUTPUTS_H

#include "config/reader.h"
#include "output/file_settings.h"
#include "sensors/settings.h"

/* `root` may be NULL. The list points into its document. */
void config_read_outputs(struct config_node *root, const struct registry_settings *registry,
                         struct output_list *list);

#endif
