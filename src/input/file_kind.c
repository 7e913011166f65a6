#include "input/file_kind.h"

#include "text_lines.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* No sensor sends below this, and no receiver that we read samples faster. So "2.4M" is a rate. */
#define RATE_OR_FREQUENCY_HZ 20.5e6
#define LEAST_RATE_HZ 8e3

static enum file_format format_of_extension(const char *name)
{
    static const struct {
        const char *extension;
        enum file_format format;
    } extensions[] = {
        {"cu8", FILE_CU8},      {"data", FILE_CU8},         {"complex16u", FILE_CU8},
        {"cs8", FILE_CS8},      {"complex16s", FILE_CS8},   {"cs16", FILE_CS16},
        {"cf32", FILE_CF32},    {"cfile", FILE_CF32},       {"complex", FILE_CF32},
        {"sigmf", FILE_SIGMF},  {"sigmf-meta", FILE_SIGMF}, {"sigmf-data", FILE_SIGMF},
        {"ook", FILE_OOK},      {"sub", FILE_SUB},          {"jsonl", FILE_JSONL},
        {"ndjson", FILE_JSONL}, {"json", FILE_JSONL},       {"pcm", FILE_PCM},
        {"raw", FILE_PCM},      {"s16", FILE_PCM},          {"wav", FILE_AUDIO},
        {"flac", FILE_AUDIO},   {"ogg", FILE_AUDIO},        {"opus", FILE_AUDIO},
        {"mp3", FILE_AUDIO},    {"aiff", FILE_AUDIO},       {"au", FILE_AUDIO},
    };
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && i < COUNT_OF(extensions); i++)
        if (strcasecmp(dot + 1, extensions[i].extension) == 0)
            return extensions[i].format;
    return FILE_AUTO;
}

/* Digits with a decimal point or comma. Returns where they end. */
static const char *read_decimal(const char *text, double *number)
{
    double divisor = 1;
    for (*number = 0; isdigit((unsigned char)*text); text++)
        *number = *number * 10 + (*text - '0');
    if ((*text == '.' || *text == ',') && isdigit((unsigned char)text[1]))
        for (text++; isdigit((unsigned char)*text); text++, divisor *= 10)
            *number = *number * 10 + (*text - '0');
    *number /= divisor;
    return text;
}

/* 0 if the word at `text` is no unit. */
static double factor_of_unit(const char *text)
{
    static const struct {
        const char *word;
        double factor;
    } units[] = {{"hz", 1},  {"sps", 1},   {"k", 1e3},    {"khz", 1e3}, {"ksps", 1e3},
                 {"m", 1e6}, {"mhz", 1e6}, {"msps", 1e6}, {"ghz", 1e9}};
    size_t length = 0;
    while (isalnum((unsigned char)text[length]))
        length++;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strlen(units[i].word) == length && strncasecmp(text, units[i].word, length) == 0)
            return units[i].factor;
    return 0;
}

/* A folder's name may hold "30m" or "10k" for other reasons, so more is asked of it. */
static void read_numbers(const char *path, const char *name, struct file_name_facts *facts)
{
    for (const char *at = path; *at;) {
        if (!isdigit((unsigned char)*at)) {
            at++;
            continue;
        }
        bool is_in_name = at >= name;
        bool starts_word = at == path || !isalnum((unsigned char)at[-1]);
        double number;
        at = read_decimal(at, &number);
        double hz = round(number * factor_of_unit(at + (*at == ' ')));
        if (!starts_word)
            continue;
        if (hz > (is_in_name ? RATE_OR_FREQUENCY_HZ : 150e6) && hz <= INPUT_MOST_FREQUENCY_HZ)
            facts->frequency_hz = hz;
        else if (is_in_name ? hz >= LEAST_RATE_HZ && hz <= RATE_OR_FREQUENCY_HZ
                            : input_is_dongle_rate(hz))
            facts->rate_hz = hz;
    }
}

/* gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw */
static bool read_gqrx_name(const char *name, struct file_name_facts *facts)
{
    double numbers[4];
    const char *at = text_after(name, "gqrx");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (!at || *at != '_')
            return false;
        at = read_decimal(at + 1, &numbers[i]);
    }
    if (!text_after(at, "_fc."))
        return false;
    *facts = (struct file_name_facts){FILE_CF32, numbers[2], numbers[3]};
    return true;
}

struct file_name_facts file_name_facts(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    struct file_name_facts facts = {.format = format_of_extension(name)};
    if (!read_gqrx_name(name, &facts))
        read_numbers(path, name, &facts);
    return facts;
}

static bool has_at(const uint8_t *bytes, size_t size, size_t offset, const char *signature)
{
    size_t length = strlen(signature);
    return size >= offset + length && memcmp(bytes + offset, signature, length) == 0;
}

enum file_format file_format_of_bytes(const uint8_t *bytes, size_t size)
{
    static const char *const sounds[] = {"RIFF", "RF64", "riff", "fLaC",  "OggS",
                                         "FORM", ".snd", "caff", "ID3\3", "ID3\4"};
    for (size_t i = 0; i < COUNT_OF(sounds); i++)
        if (has_at(bytes, size, 0, sounds[i]))
            return FILE_AUDIO;
    if (has_at(bytes, size, 257, "ustar"))
        return FILE_SIGMF;
    char text[16];
    text_peek(bytes, size, text, sizeof text);
    if (text_after(text, "Filetype:"))
        return FILE_SUB;
    /* Samples can begin with any one character, but hardly with a run of plain text. */
    for (const char *c = text; *c; c++)
        if (!isprint((unsigned char)*c))
            return FILE_AUTO;
    if (text[0] == ';' && isalpha((unsigned char)text[1]))
        return FILE_OOK;
    return text[0] == '{' && text[1] == '"' ? FILE_JSONL : FILE_AUTO;
}
