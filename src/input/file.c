/* The file backend: finds what kind a recording is, and hands it to the reader of that kind. */
#include "audio_file.h"
#include "backends.h"
#include "base/text.h"
#include "input/file_kind.h"
#include "recording.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* What a pipe may put in the temporary folder, for formats that must be read out of order. */
#define MOST_SPOOLED_BYTES (2LL << 30)

struct file_input {
    struct input input;
    struct input *reader; /* NULL until a pipe has shown its first bytes */
    FILE *spool;
    struct recording recording;
};

static bool write_all(int descriptor, const uint8_t *bytes, size_t size)
{
    while (size) {
        ssize_t count = write(descriptor, bytes, size);
        if (count <= 0)
            return false;
        bytes += count;
        size -= (size_t)count;
    }
    return true;
}

/* Copies the next piece of a pipe to a temporary file, which takes the pipe's place at its end. */
static enum input_result spool(struct file_input *file, int wait_ms, struct input_error *err)
{
    struct byte_source *source = &file->recording.source;
    enum input_result result = byte_source_fill(source, 1, wait_ms, err);
    if (result == INPUT_IDLE || result == INPUT_FAILED)
        return result;
    if (!file->spool)
        file->spool = tmpfile();
    size_t count = byte_source_held(source);
    errno = EFBIG;
    if (!file->spool || source->position > MOST_SPOOLED_BYTES ||
        !write_all(fileno(file->spool), byte_source_bytes(source), count) ||
        (result == INPUT_END && dup3(fileno(file->spool), source->descriptor, O_CLOEXEC) < 0)) {
        input_fail(err, CAUSE_SYSTEM,
                   "this format cannot be read from a pipe without a temporary copy, which failed "
                   "(%s); give it as a file",
                   file->spool ? strerror(errno) : "no temporary folder");
        return INPUT_FAILED;
    }
    byte_source_consume(source, count);
    if (result == INPUT_DATA)
        return INPUT_IDLE;
    return byte_source_seek(source, 0, err) ? INPUT_DATA : INPUT_FAILED;
}

static enum input_result find_format(struct recording *recording, int wait_ms,
                                     struct input_error *err)
{
    struct byte_source *source = &recording->source;
    enum input_result result = byte_source_fill(source, FILE_SIGNATURE_BYTES, wait_ms, err);
    if (result == INPUT_FAILED)
        return result;
    enum file_format format =
        file_format_of_bytes(byte_source_bytes(source), byte_source_held(source));
    /* A program that prints readings may send one short line, then nothing for minutes. */
    if (result == INPUT_IDLE && (format == FILE_AUTO || format == FILE_AUDIO))
        return INPUT_IDLE;
    if (format == FILE_AUTO && (strcmp(recording->path, "-") == 0 || source->size_bytes < 0 ||
                                recording->rate_hz || recording->named_rate_hz))
        format = FILE_CU8;
    recording->format = format == FILE_AUTO ? FILE_AUDIO : format;
    return INPUT_DATA;
}

static struct input *open_audio(struct recording *recording, struct input_error *err)
{
    if (!byte_source_seek(&recording->source, 0, err))
        return NULL;
    struct input *reader = audio_file_open(recording->source.descriptor, err);
    if (!reader && file_name_facts(recording->path).format == FILE_AUTO)
        input_fail(err, CAUSE_BAD_DATA,
                   "neither its name nor its first bytes tell its format; end the name in .cu8, "
                   ".cs8, .cs16, .cf32, .sigmf, .ook, .sub, .jsonl, .wav, .flac or .pcm, or give "
                   "the format");
    return reader;
}

static struct input *open_reader(struct recording *recording, struct input_error *err)
{
    switch (recording->format) {
    case FILE_AUDIO:
        return open_audio(recording, err);
    case FILE_SIGMF:
        return sigmf_open(recording, err);
    case FILE_OOK:
    case FILE_SUB:
    case FILE_JSONL:
        return text_file_open(recording, err);
    default:
        return raw_file_open(recording, err);
    }
}

/* INPUT_DATA once there is a reader. */
static enum input_result start_reader(struct file_input *file, int wait_ms, struct input_error *err)
{
    struct recording *recording = &file->recording;
    bool is_pipe = recording->source.size_bytes < 0;
    enum input_result result = INPUT_DATA;
    if (recording->format == FILE_AUTO)
        result = find_format(recording, wait_ms, err);
    if (result == INPUT_DATA && is_pipe && recording->format == FILE_AUDIO && !file->spool) {
        result = byte_source_fill(&recording->source, FILE_SIGNATURE_BYTES, wait_ms, err);
        if (result == INPUT_IDLE || result == INPUT_FAILED)
            return result;
        err->cause = CAUSE_NONE;
        if ((file->reader = wav_stream_open(recording, err)) || err->cause != CAUSE_NONE)
            return file->reader ? INPUT_DATA : INPUT_FAILED;
        result = INPUT_DATA;
    }
    if (result == INPUT_DATA && is_pipe &&
        (recording->format == FILE_AUDIO || recording->format == FILE_SIGMF))
        result = spool(file, wait_ms, err);
    if (result != INPUT_DATA)
        return result;
    file->reader = open_reader(recording, err);
    return file->reader ? INPUT_DATA : INPUT_FAILED;
}

static void file_close(struct input *input)
{
    struct file_input *file = (struct file_input *)input;
    input_close(file->reader);
    if (file->spool)
        fclose(file->spool);
    close(file->recording.source.descriptor);
    free(file);
}

/* Takes over the descriptor. */
static struct input *open_descriptor(const struct input_settings *settings, int descriptor,
                                     struct log *log, struct input_error *err)
{
    struct file_input *file = input_allocate(sizeof *file, err);
    if (!file) {
        close(descriptor);
        return NULL;
    }
    struct file_name_facts facts = file_name_facts(settings->path);
    struct recording *recording = &file->recording;
    recording->path = settings->path;
    recording->name = strcmp(settings->path, "-") == 0 ? "standard input" : settings->path;
    recording->format = settings->format == FILE_AUTO ? facts.format : settings->format;
    recording->frequency_hz = settings->tuning.frequency_hz;
    recording->rate_hz = settings->rate_hz;
    recording->named_frequency_hz = facts.frequency_hz;
    recording->named_rate_hz = facts.rate_hz;
    recording->log = log;
    byte_source_init(&recording->source, descriptor);
    file->input.backend = &file_backend;
    text_copy(file->input.description, sizeof file->input.description, recording->name);
    if (recording->source.size_bytes >= 0 && start_reader(file, 0, err) == INPUT_FAILED) {
        error_prefix(&err->error, "%s", recording->name);
        file_close(&file->input);
        return NULL;
    }
    return &file->input;
}

static struct input *file_open(const struct input_settings *settings, struct log *log,
                               struct input_error *err)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer. */
    int descriptor = strcmp(settings->path, "-") == 0
                         ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                         : open(settings->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(descriptor);
        descriptor = -1;
        errno = EISDIR;
    }
    if (descriptor < 0) {
        input_fail(err, input_cause_of_errno(errno), "%s: %s", settings->path, strerror(errno));
        return NULL;
    }
    return open_descriptor(settings, descriptor, log, err);
}

struct input *input_open_memory(const struct input_settings *settings, const void *bytes,
                                size_t size, struct log *log, struct input_error *err)
{
    int descriptor = memfd_create("recording", MFD_CLOEXEC);
    if (descriptor >= 0 && write_all(descriptor, bytes, size) &&
        lseek(descriptor, 0, SEEK_SET) == 0)
        return open_descriptor(settings, descriptor, log, err);
    input_fail(err, CAUSE_SYSTEM, "%s: %s", settings->path, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return NULL;
}

static enum input_result file_read(struct input *input, struct input_block *block, int wait_ms,
                                   struct input_error *err)
{
    struct file_input *file = (struct file_input *)input;
    enum input_result result = file->reader ? INPUT_DATA : start_reader(file, wait_ms, err);
    if (result == INPUT_DATA) {
        const struct byte_source *source = &file->recording.source;
        result = input_read(file->reader, block, wait_ms, err);
        input->malformed = file->reader->malformed;
        if (file->recording.format == FILE_AUDIO)
            input->progress = file->reader->progress;
        else if (source->size_bytes > 0)
            input->progress = MIN_OF((double)source->position / (double)source->size_bytes, 1);
    }
    if (result == INPUT_FAILED)
        error_prefix(&err->error, "%s", file->recording.name);
    return result;
}

const struct input_backend file_backend = {
    .open = file_open, .read = file_read, .close = file_close};
