#include "decode/draft.h"

#include <string.h>

void draft_init(struct draft *draft, const char *model)
{
    memset(draft, 0, sizeof *draft);
    draft->message = (struct message){.model = draft_text(draft, model), .fields = draft->fields};
    draft->protocol = (struct protocol){.name = draft->message.model,
                                        .messages = &draft->message,
                                        .message_count = 1,
                                        .examples = draft->examples};
}

const char *draft_text(struct draft *draft, const char *text)
{
    size_t size = strlen(text) + 1;
    if (size > DRAFT_TEXT_BYTES - draft->text_bytes)
        return "";
    draft->text_bytes += size;
    return memcpy(draft->texts + draft->text_bytes - size, text, size);
}

const char *draft_pattern(struct draft *draft, const struct bits *bits)
{
    char text[BITS_TEXT_BYTES];
    bits_format(bits, text);
    return draft_text(draft, text);
}

bool draft_add_field(struct draft *draft, struct field field)
{
    if (draft->message.field_count == READING_VALUES)
        return false;
    field.key = draft_text(draft, field.key);
    draft->fields[draft->message.field_count++] = field;
    return true;
}
