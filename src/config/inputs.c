#include "config/inputs.h"

#include "base/text.h"
#include "input_keys.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MOST_NAME_BYTES 40

static void read_capture_mode(struct config_node *node, const char *key, enum capture_mode *mode)
{
    int choice;
    if (config_choice(node, key, capture_mode_names, &choice))
        *mode = (enum capture_mode)choice;
}

static struct capture_settings read_capture(struct config_node *root, const char *state_dir)
{
    struct capture_settings capture = input_settings_default(INPUT_RTLSDR).capture;
    capture.folder = state_dir ? config_joined(root, state_dir, "/captures") : NULL;
    struct config_node *node = config_get(root, "capture");
    if (config_is_scalar(node)) {
        read_capture_mode(node, NULL, &capture.mode);
        return capture;
    }
    if (node)
        capture.mode = CAPTURE_UNKNOWN;
    read_capture_mode(node, "mode", &capture.mode);
    int format;
    if (config_choice(node, "format", capture_format_names, &format))
        capture.format = (enum capture_format)format;
    config_path(node, "folder", &capture.folder);
    config_size_bytes(node, "max_size", 1 << 20, 1LL << 40, &capture.most_bytes);
    config_int(node, "max_files", 1, 10000, &capture.most_files);
    return capture;
}

/* Each input has a folder of its own, whose name cannot lead elsewhere or be another's. */
static void give_capture(struct config_node *root, struct config_node *node,
                         struct capture_settings capture, struct input_settings *input)
{
    if (input->type == INPUT_MQTT || input->type == INPUT_ALSA || input->type == INPUT_COMMAND)
        return;
    read_capture_mode(node, "capture", &capture.mode);
    if (input->type == INPUT_GPIO || input->type == INPUT_SERIAL)
        capture.format = CAPTURE_OOK;
    char part[3 * MOST_NAME_BYTES + 2] = "/";
    for (const unsigned char *c = (const unsigned char *)input->name; *c; c++)
        text_append(part, sizeof part,
                    isalnum(*c) || *c >= 0x80 || strchr("-_ ", *c) ? "%c" : "%%%02X", *c);
    capture.folder = capture.folder ? config_joined(root, capture.folder, part) : NULL;
    input->capture = capture;
}

static bool is_name_taken(const struct input_list *inputs, const char *name)
{
    for (size_t i = 0; i < inputs->count; i++)
        if (strcasecmp(inputs->items[i].name, name) == 0)
            return true;
    return false;
}

static void read_name(struct config_node *node, const struct input_list *earlier,
                      struct input_settings *input)
{
    char *name = config_alloc(node, MOST_NAME_BYTES + 1, 1);
    if (!name)
        return;
    if (!config_text_copy(node, "name", name, MOST_NAME_BYTES)) {
        text_copy(name, MOST_NAME_BYTES + 1, input->name);
        for (int number = 2; is_name_taken(earlier, name); number++)
            snprintf(name, MOST_NAME_BYTES + 1, "%s_%d", input->name, number);
    }
    if (is_name_taken(earlier, name))
        config_fail(node, "name", "another input is named \"%s\" too", name);
    input->name = name;
}

static bool is_same_text(const char *a, const char *b)
{
    return a == b || (a && b && strcmp(a, b) == 0);
}

static bool uses_same_device(const struct input_settings *a, const struct input_settings *b)
{
    if (is_same_text(a->path, "-") && is_same_text(b->path, "-"))
        return true;
    if (a->type != b->type)
        return false;
    if (a->type == INPUT_RTLSDR)
        return a->serial ? is_same_text(a->serial, b->serial)
                         : a->index >= 0 && a->index == b->index;
    if (a->type == INPUT_GPIO)
        return a->line == b->line && is_same_text(a->chip, b->chip);
    return a->type == INPUT_SERIAL && is_same_text(a->device, b->device);
}

static struct input_settings read_input(struct config_node *node,
                                        const struct input_defaults *defaults,
                                        const struct input_list *earlier)
{
    int type = INPUT_RTLSDR;
    config_choice(node, "type", input_type_names, &type);
    struct input_settings input = input_settings_default((enum input_type)type);
    read_name(node, earlier, &input);
    config_read_input_keys(node, defaults, &input);
    for (size_t i = 0; i < earlier->count; i++)
        if (uses_same_device(&input, &earlier->items[i]))
            config_fail(node, NULL, "input \"%s\" reads the same device already",
                        earlier->items[i].name);
    return input;
}

void config_read_inputs(struct config_node *root, const struct input_defaults *defaults,
                        struct input_list *inputs)
{
    struct capture_settings capture = read_capture(root, defaults->state_dir);
    struct config_node *list = config_get(root, "inputs");
    size_t count = list ? config_list_count(list) : 1;
    if (count > INPUT_MOST) {
        config_fail(root, "inputs", "there can be %d inputs at most", INPUT_MOST);
        count = INPUT_MOST;
    }
    *inputs = (struct input_list){config_alloc(root, count + 1, sizeof *inputs->items)};
    struct input_list *siblings = config_alloc(root, 1, sizeof *siblings);
    if (!inputs->items || !siblings)
        return;
    for (; inputs->count < count; inputs->count++) {
        struct config_node *node = list ? config_list_item(list, inputs->count) : NULL;
        struct input_settings *input = &inputs->items[inputs->count];
        *input = node ? read_input(node, defaults, inputs) : input_settings_default(INPUT_RTLSDR);
        input->siblings = siblings;
        give_capture(root, node, capture, input);
    }
    *siblings = *inputs;
}
