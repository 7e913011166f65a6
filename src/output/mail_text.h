/* An e-mail as it goes over the wire: headers and MIME parts, all in 7-bit lines. */
#ifndef OUTPUT_MAIL_TEXT_H
#define OUTPUT_MAIL_TEXT_H

#include "output/mail.h"

#include <stdint.h>

/* A new string, or NULL for want of memory. */
char *mail_text(const struct mail_settings *settings, const struct mail_message *message,
                int64_t now_ms);

#endif
