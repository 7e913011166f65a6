/* Any recording. The first line is its name, which may tell its format, rate and frequency. With no
 * name it comes through a pipe, and "archive" makes it the metadata in a SigMF archive. */
#include "fuzz.h"

#include <string.h>
#include <unistd.h>

#define TAR_BLOCK_BYTES 512
#define MOST_BYTES 4096 /* the least that a pipe holds */

static void listen_to_pipe(struct fuzz_case content)
{
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    REQUIRE(write(ends[1], content.bytes, MIN_OF(content.size, MOST_BYTES)) >= 0);
    int old_input = dup(STDIN_FILENO);
    REQUIRE(old_input >= 0 && dup2(ends[0], STDIN_FILENO) >= 0);
    close(ends[0]);
    close(ends[1]);
    struct input_settings settings = input_settings_default(INPUT_STDIN);
    struct input_error err;
    struct input *input = input_open(&settings, NULL, &err);
    REQUIRE(input);
    fuzz_listen(input);
    dup2(old_input, STDIN_FILENO);
    close(old_input);
}

/* Returns the size of the member, which is written into zeroed memory. */
static size_t add_member(char *to, const char *name, struct fuzz_case content)
{
    size_t size = MIN_OF(content.size, MOST_BYTES);
    snprintf(to, 100, "%s", name);
    snprintf(to + 124, 12, "%011zo", size);
    to[156] = '0';
    snprintf(to + 257, 6, "ustar");
    memcpy(to + TAR_BLOCK_BYTES, content.bytes, size);
    return (size + 2 * TAR_BLOCK_BYTES - 1) / TAR_BLOCK_BYTES * TAR_BLOCK_BYTES;
}

static void listen_to_archive(struct fuzz_case metadata)
{
    char archive[2 * (MOST_BYTES + TAR_BLOCK_BYTES)] = "";
    size_t size = add_member(archive, "a/a.sigmf-meta", metadata);
    size += add_member(archive + size, "a/a.sigmf-data", metadata);
    fuzz_listen_to_file("a.sigmf", (struct fuzz_case){(const uint8_t *)archive, size});
}

void fuzz_recording(struct fuzz_case input)
{
    const char *name = fuzz_take_line(&input);
    if (!*name)
        listen_to_pipe(input);
    else if (strcmp(name, "archive") == 0)
        listen_to_archive(input);
    else if (!strchr(name, '/')) /* SigMF opens a file beside the named one */
        fuzz_listen_to_file(name, input);
}
