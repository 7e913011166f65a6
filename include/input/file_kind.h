/* What a recording's name and first bytes tell about it. */
#ifndef INPUT_FILE_KIND_H
#define INPUT_FILE_KIND_H

#include "input/settings.h"

/* A tar archive shows its kind last, at byte 257. */
#define FILE_SIGNATURE_BYTES 512

/* 0 and FILE_AUTO stand for what it does not tell. */
struct file_name_facts {
    enum file_format format;
    double frequency_hz, rate_hz;
};

/* As in g001_433.92M_250k.cu8. The file's own name counts before those of its folders. */
struct file_name_facts file_name_facts(const char *path);

/* FILE_AUTO for bytes with no signature, such as raw samples. */
enum file_format file_format_of_bytes(const uint8_t *bytes, size_t size);

#endif
