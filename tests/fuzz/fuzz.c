/* libFuzzer's entry points. $FUZZ_TARGET names the target. */
#include "fuzz.h"

#include "base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct target {
    const char *name;
    void (*run)(struct fuzz_case input);
} targets[] = {
#define ENTRY(name) {#name, fuzz_##name},
#include "fuzz_targets.inc"
#undef ENTRY
};

static const struct target *chosen_target(void)
{
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; name && i < COUNT_OF(targets); i++)
        if (strcmp(targets[i].name, name) == 0)
            return &targets[i];
    fputs("Set FUZZ_TARGET to the name of a folder in tests/fuzz/seeds.\n", stderr);
    _Exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    json_object_seed(1);
    char *text = calloc(size + 1, 1);
    REQUIRE(text);
    memcpy(text, bytes, size);
    chosen_target()->run((struct fuzz_case){bytes, size, text});
    free(text);
    return 0;
}

void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
    abort();
}

static void skip(struct fuzz_case *input, size_t count)
{
    count = MIN_OF(count, input->size);
    *input = (struct fuzz_case){input->bytes + count, input->size - count, input->text + count};
}

unsigned fuzz_take_byte(struct fuzz_case *input)
{
    unsigned byte = input->size ? *input->bytes : 0;
    skip(input, 1);
    return byte;
}

char *fuzz_take_line(struct fuzz_case *input)
{
    char *line = input->text;
    size_t length = strcspn(line, "\n");
    line[length] = '\0';
    skip(input, length + 1);
    return line;
}

void fuzz_require_json(json_t *value)
{
    char *text = json_dumps(value, JSON_LINE | JSON_ENCODE_ANY);
    REQUIRE(text);
    free(text);
    json_decref(value);
}

void fuzz_require_reading(void *context, const struct reading *reading)
{
    (void)context;
    REQUIRE(reading->model[0] && reading->value_count <= READING_VALUES);
    for (size_t i = 0; i < reading->value_count; i++)
        REQUIRE(reading->values[i].is_text || isfinite(reading->values[i].number));
    fuzz_require_json(reading_to_json(reading));
}
