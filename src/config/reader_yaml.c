/* Builds the tree from libyaml's events, within the limits. */
#include "base/measure.h"
#include "reader_tree.h"

#include <ctype.h>
#include <jansson.h>
#include <stdarg.h>
#include <strings.h>
#include <yaml.h>

#define MOST_KEY_BYTES 256

struct nodes {
    struct config_node **items;
    size_t count, capacity;
};

struct builder {
    struct config_document *document;
    const char *text;
    size_t size;
    struct error *err;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t node_count, aliased_bytes;
    struct nodes anchored;
    json_t *anchors; /* name: index in `anchored` */
    /* The last plain scalar, and where it ended, for mending a decimal comma. */
    struct config_node *last_plain;
    size_t last_plain_end;
};

static bool fail(struct builder *b, size_t line, const char *format, ...) PRINTF_LIKE(3, 4);
static bool fail(struct builder *b, size_t line, const char *format, ...)
{
    char message[sizeof(struct error)];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    const char *path = b->document->path;
    return error_set(b->err, "%s:%zu: %s", path ? path : "settings", line, message);
}

static size_t event_line(const struct builder *b)
{
    return b->event.start_mark.line + 1;
}

static bool lack_memory(struct builder *b)
{
    return fail(b, event_line(b), "the file needs more memory than is allowed");
}

static const char *hint_for_line(const struct builder *b, size_t line_index)
{
    const char *line = b->text, *end = b->text + b->size, *next;
    for (; line_index && (next = memchr(line, '\n', (size_t)(end - line))); line_index--)
        line = next + 1;
    next = memchr(line, '\n', (size_t)(end - line));
    size_t length = (size_t)((next ? next : end) - line);
    if (memchr(line, '\t', length))
        return "this line has a tab; indent with spaces only";
    if (memmem(line, length, "\xc2\xa0", 2))
        return "this line has a no-break space, as web pages do; type its spaces again";
    if (memmem(line, length, " ${", 3))
        return "inside brackets, put quotes around a value with ${...}";
    return "check the indentation, and put quotes around a value that has : # * & % or @";
}

static bool explain_syntax_error(struct builder *b)
{
    const yaml_parser_t *parser = &b->parser;
    if (!parser->problem)
        return lack_memory(b);
    if (parser->error == YAML_READER_ERROR) {
        size_t line = 1;
        for (size_t i = 0; i < MIN_OF(parser->problem_offset, b->size); i++)
            line += b->text[i] == '\n';
        return fail(b, line, "this is not plain UTF-8 text (%s); save the file as UTF-8",
                    parser->problem);
    }
    char context[128] = "";
    if (parser->context && parser->context_mark.line != parser->problem_mark.line)
        snprintf(context, sizeof context, " %s from line %zu", parser->context,
                 parser->context_mark.line + 1);
    return fail(b, parser->problem_mark.line + 1, "not valid YAML: %s%s; %s", parser->problem,
                context, hint_for_line(b, parser->problem_mark.line));
}

static bool advance(struct builder *b)
{
    yaml_event_delete(&b->event);
    return yaml_parser_parse(&b->parser, &b->event) || explain_syntax_error(b);
}

static bool push(struct builder *b, struct nodes *nodes, struct config_node *node)
{
    if (nodes->count == nodes->capacity) {
        size_t capacity = nodes->capacity * 2 + 4;
        struct config_node **items = document_alloc(b->document, capacity * sizeof(void *));
        if (!items)
            return lack_memory(b);
        for (size_t i = 0; i < nodes->count; i++)
            items[i] = nodes->items[i];
        *nodes = (struct nodes){items, nodes->count, capacity};
    }
    nodes->items[nodes->count++] = node;
    return true;
}

static void adopt(struct config_node *parent, const struct nodes *children)
{
    parent->children = children->items;
    parent->count = children->count;
    for (size_t i = 0; i < children->count; i++)
        children->items[i]->parent = parent;
}

static struct config_node *new_node(struct builder *b, int depth)
{
    struct config_node *node = NULL;
    if (depth > CONFIG_MAX_DEPTH)
        fail(b, event_line(b), "nested deeper than the limit of %d levels", CONFIG_MAX_DEPTH);
    else if (++b->node_count > CONFIG_MAX_NODES)
        fail(b, event_line(b), "more than the limit of %d values, with aliases expanded",
             CONFIG_MAX_NODES);
    else if (!(node = document_alloc(b->document, sizeof *node)))
        lack_memory(b);
    else
        *node = (struct config_node){.document = b->document, .line = (int)event_line(b)};
    return node;
}

/* Each use of an alias has nodes of its own, as a key may be legal in one place only. */
static struct config_node *copy_node(struct builder *b, const struct config_node *source, int depth)
{
    b->aliased_bytes += source->kind == NODE_SCALAR ? strlen(source->text) : 0;
    if (b->aliased_bytes > (size_t)CONFIG_MAX_FILE_BYTES) {
        fail(b, event_line(b), "aliases stand for more than the limit of %d MB of text",
             CONFIG_MAX_FILE_BYTES >> 20);
        return NULL;
    }
    struct config_node *node = new_node(b, depth);
    if (!node)
        return NULL;
    *node = *source;
    struct nodes children = {0};
    for (size_t i = 0; i < source->count; i++) {
        struct config_node *child = copy_node(b, source->children[i], depth + 1);
        if (!child || !push(b, &children, child))
            return NULL;
    }
    adopt(node, &children);
    return node;
}

static struct config_node *read_alias(struct builder *b, int depth)
{
    const char *name = (const char *)b->event.data.alias.anchor;
    json_t *index = json_object_get(b->anchors, name);
    if (index)
        return copy_node(b, b->anchored.items[json_integer_value(index)], depth);
    fail(b, event_line(b), "this alias has no anchor; put quotes around text that starts with *");
    return NULL;
}

static bool is_plain_scalar(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
}

static bool read_scalar(struct builder *b, struct config_node *node)
{
    const char *text = (const char *)b->event.data.scalar.value;
    size_t length = b->event.data.scalar.length;
    if (strlen(text) != length)
        return fail(b, event_line(b), "a value may not hold a zero byte");
    if (is_plain_scalar(&b->event)) {
        if (!length || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0)
            return true;
        b->last_plain = node;
        b->last_plain_end = b->event.end_mark.index;
    }
    node->kind = NODE_SCALAR;
    return (node->text = document_copy(b->document, text, length)) || lack_memory(b);
}

/* Inside brackets YAML splits 433,92M at the comma. True if this event was such a second half,
 * and is now joined to the first. In a list only a unit shows that it is no item of its own. */
static bool mend_decimal_comma(struct builder *b, bool needs_unit)
{
    if (!b->last_plain || !is_plain_scalar(&b->event) ||
        b->event.start_mark.index != b->last_plain_end + 1)
        return false;
    const char *tail = (const char *)b->event.data.scalar.value;
    char joined[48];
    int64_t whole;
    double number;
    int length = snprintf(joined, sizeof joined, "%s,%s", b->last_plain->text, tail);
    if (length >= (int)sizeof joined || !isdigit((unsigned char)tail[0]) ||
        !measure_integer(b->last_plain->text, &whole))
        return false;
    if (measure_number(joined, &number)
            ? needs_unit
            : !measure_frequency_hz(joined, &number) && !measure_duration_ms(joined, &number))
        return false;
    const char *copy = document_copy(b->document, joined, (size_t)length);
    if (copy)
        b->last_plain->text = copy;
    return copy != NULL;
}

static struct config_node *read_node(struct builder *b, int depth);

static bool read_list(struct builder *b, struct config_node *list, int depth)
{
    struct nodes items = {0};
    list->kind = NODE_LIST;
    while (advance(b)) {
        if (b->event.type == YAML_SEQUENCE_END_EVENT) {
            adopt(list, &items);
            return true;
        }
        if (mend_decimal_comma(b, true))
            continue;
        struct config_node *item = read_node(b, depth + 1);
        if (!item || !push(b, &items, item))
            break;
    }
    return false;
}

/* Adds an entry unless `seen` has its key in any letter case. A merged entry then gives way. */
static bool add_entry(struct builder *b, struct nodes *entries, json_t *seen,
                      struct config_node *entry, bool is_merged)
{
    char folded[MOST_KEY_BYTES + 1] = "";
    for (size_t i = 0; entry->key[i]; i++)
        folded[i] = (char)tolower((unsigned char)entry->key[i]);
    json_t *first_line = json_object_get(seen, folded);
    if (first_line)
        return is_merged || fail(b, (size_t)entry->line, "%s: given twice; the first is on line %d",
                                 entry->key, (int)json_integer_value(first_line));
    json_object_set_new_nocheck(seen, folded, json_integer(entry->line));
    return push(b, entries, entry);
}

static bool merge(struct builder *b, struct nodes *entries, json_t *seen, struct config_node *from)
{
    if (from->kind != NODE_MAP && from->kind != NODE_LIST)
        return fail(b, (size_t)from->line, "<< takes an alias of a section, or a list of them");
    for (size_t i = 0; i < from->count; i++)
        if (from->kind == NODE_LIST ? !merge(b, entries, seen, from->children[i])
                                    : !add_entry(b, entries, seen, from->children[i], true))
            return false;
    return true;
}

static struct config_node *read_entry(struct builder *b, int depth)
{
    size_t line = event_line(b);
    if (b->event.type != YAML_SCALAR_EVENT || b->event.data.scalar.length > MOST_KEY_BYTES) {
        fail(b, line, "a key must be plain text of at most %d bytes", MOST_KEY_BYTES);
        return NULL;
    }
    const char *key = document_copy(b->document, (const char *)b->event.data.scalar.value,
                                    b->event.data.scalar.length);
    struct config_node *entry = (key || lack_memory(b)) && advance(b) ? read_node(b, depth) : NULL;
    if (entry) {
        entry->key = key;
        entry->line = (int)line;
    }
    return entry;
}

static bool read_entries(struct builder *b, struct config_node *map, json_t *seen, int depth)
{
    struct nodes entries = {0}, merges = {0};
    while (advance(b)) {
        if (b->event.type == YAML_MAPPING_END_EVENT) {
            for (size_t i = 0; i < merges.count; i++)
                if (!merge(b, &entries, seen, merges.items[i]))
                    return false;
            adopt(map, &entries);
            return true;
        }
        if (mend_decimal_comma(b, false)) {
            if (!advance(b))
                break;
            if (b->event.type != YAML_SCALAR_EVENT || b->event.data.scalar.length)
                return fail(b, event_line(b), "put a space after the comma");
            continue;
        }
        struct config_node *entry = read_entry(b, depth + 1);
        if (!entry || (strcmp(entry->key, "<<") == 0 ? !push(b, &merges, entry)
                                                     : !add_entry(b, &entries, seen, entry, false)))
            break;
    }
    return false;
}

static bool read_map(struct builder *b, struct config_node *map, int depth)
{
    json_t *seen = json_object();
    map->kind = NODE_MAP;
    bool is_read = read_entries(b, map, seen, depth);
    json_decref(seen);
    return is_read;
}

static struct config_node *read_node(struct builder *b, int depth)
{
    const yaml_event_t *event = &b->event;
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(b, depth);
    bool is_scalar = event->type == YAML_SCALAR_EVENT;
    bool is_list = event->type == YAML_SEQUENCE_START_EVENT;
    const char *tag = is_scalar ? (const char *)event->data.scalar.tag : NULL;
    if (tag && tag[0] == '!') {
        fail(b, event_line(b),
             "tags such as !secret and !include are not read; use ${VARIABLE} or password_file, "
             "and put quotes around text that starts with !");
        return NULL;
    }
    json_t *anchor = json_string((const char *)(is_scalar ? event->data.scalar.anchor
                                                : is_list ? event->data.sequence_start.anchor
                                                          : event->data.mapping_start.anchor));
    struct config_node *node = new_node(b, depth);
    bool is_read = node && (is_scalar ? read_scalar(b, node)
                            : is_list ? read_list(b, node, depth)
                                      : read_map(b, node, depth));
    /* An anchor counts only once its node is whole, so no alias can hold itself. */
    if (is_read && anchor && (is_read = push(b, &b->anchored, node)))
        json_object_set_new(b->anchors, json_string_value(anchor),
                            json_integer((json_int_t)b->anchored.count - 1));
    json_decref(anchor);
    return is_read ? node : NULL;
}

static bool read_stream(struct builder *b)
{
    struct config_node *root = NULL;
    while (advance(b)) {
        if (b->event.type == YAML_STREAM_END_EVENT) {
            b->document->root = root ? root : new_node(b, 0);
            return b->document->root != NULL;
        }
        if (b->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        size_t line = event_line(b);
        struct config_node *node = advance(b) ? read_node(b, 0) : NULL;
        if (!node)
            break;
        if (node->kind != NODE_EMPTY && root)
            return fail(b, line, "a second document starts here; remove the ---");
        if (node->kind != NODE_EMPTY)
            root = node;
    }
    return false;
}

static bool build(struct config_document *document, const char *text, size_t size,
                  struct error *err)
{
    struct builder b = {.document = document, .text = text, .size = size, .err = err};
    if (!yaml_parser_initialize(&b.parser))
        return lack_memory(&b);
    b.anchors = json_object();
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)text, size);
    bool is_built = read_stream(&b);
    json_decref(b.anchors);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    return is_built;
}

/* Writes the text with two spaces for each tab of indentation. Returns 0 if there are none, or if
 * other lines are indented with spaces: the meaning then depends on the width of a tab. */
static size_t widen_tabs(const char *text, size_t size, char *to)
{
    bool has_tabs = false, has_spaces = false, has_any_tab = false, is_indent = true;
    size_t length = 0, line_start = 0;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        if (is_indent && c != ' ' && c != '\t') {
            bool has_content = c != '\n' && c != '\r' && c != '#';
            has_spaces |= has_content && text[line_start] == ' ';
            has_tabs |= has_content && memchr(text + line_start, '\t', i - line_start);
            is_indent = false;
        }
        if (is_indent && c == '\t') {
            to[length++] = c = ' ';
            has_any_tab = true;
        }
        to[length++] = c;
        if (c == '\n') {
            is_indent = true;
            line_start = i + 1;
        }
    }
    return has_any_tab && !(has_tabs && has_spaces) ? length : 0;
}

bool document_build_tree(struct config_document *document, const char *text, size_t size,
                         struct error *err)
{
    if (build(document, text, size, err))
        return true;
    char *widened = malloc(size * 2 + 1);
    size_t widened_size = widened ? widen_tabs(text, size, widened) : 0;
    bool is_built = widened_size && build(document, widened, widened_size, err);
    free(widened);
    return is_built;
}
