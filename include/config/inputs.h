/* The `inputs` and `capture` sections. */
#ifndef CONFIG_INPUTS_H
#define CONFIG_INPUTS_H

#include "config/reader.h"
#include "input/settings.h"

/* What inputs take from the rest of the configuration. The pointers are kept. */
struct input_defaults {
    const struct mqtt_settings *broker;
    const char *base_topic;
    const char *state_dir; /* captures go beneath it */
    bool is_receiver;
};

/* With no `inputs`, the list has the first dongle at 433.92 MHz. */
void config_read_inputs(struct config_node *root, const struct input_defaults *defaults,
                        struct input_list *inputs);

#endif
