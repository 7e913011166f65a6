#include "decode/message.h"

#include "decode/check.h"
#include "decode/field.h"

#include <strings.h>

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[VERDICT_COUNT] = {
        [VERDICT_ACCEPTED] = "accepted", [REJECT_LENGTH] = "length", [REJECT_TYPE] = "type",
        [REJECT_CONSTANT] = "constant",  [REJECT_CHECK] = "check",   [REJECT_RANGE] = "range",
        [REJECT_EVIDENCE] = "evidence",  [REJECT_RIVAL] = "rival",
    };
    return names[verdict];
}

bool protocol_has_model(const struct protocol *protocol, const char *model)
{
    for (size_t i = 0; i < protocol->message_count; i++)
        if (strcasecmp(protocol->messages[i].model, model) == 0)
            return true;
    return false;
}

static bool is_constant(const struct bits *frame)
{
    for (unsigned i = 1; i < frame->count; i++)
        if (bits_at(frame, i) != bits_at(frame, 0))
            return false;
    return true;
}

enum verdict message_read(const struct message *message, const struct bits *frame,
                          struct reading *reading)
{
    if (frame->count != message->bits)
        return REJECT_LENGTH;
    for (size_t i = 0; i < MESSAGE_CONDITIONS; i++)
        if (!condition_holds(&message->when[i], frame))
            return REJECT_TYPE;
    if (is_constant(frame))
        return REJECT_CONSTANT;
    for (size_t i = 0; i < MESSAGE_CHECKS && message->checks[i].kind; i++)
        if (!check_holds(&message->checks[i], frame))
            return REJECT_CHECK;
    reading_init(reading, message->model);
    for (size_t i = 0; i < message_field_count(message); i++) {
        enum verdict verdict = field_read(message_field(message, i), frame, reading);
        if (verdict != VERDICT_ACCEPTED)
            return verdict;
    }
    return message->finish ? message->finish(frame, reading) : VERDICT_ACCEPTED;
}

bool message_is_preferred(const struct message *message, const char *const *preferred,
                          size_t preferred_count)
{
    for (size_t i = 0; i < preferred_count; i++)
        if (strcasecmp(preferred[i], message->model) == 0)
            return true;
    return false;
}

enum verdict protocol_read(const struct protocol *protocol, const struct message_choice *choice,
                           const struct bits *frame, struct reading *reading,
                           const struct message **message)
{
    const char *const *preferred = choice->preferred_models;
    size_t preferred_count = choice->preferred_model_count;
    enum verdict furthest = REJECT_LENGTH;
    for (int wants_twins = preferred_count > 0; wants_twins >= 0; wants_twins--) {
        for (size_t i = 0; i < protocol->message_count; i++) {
            const struct message *tried = &protocol->messages[i];
            if ((tried->twin_of != NULL) != wants_twins ||
                (choice->is_by_most_bits && tried->most_bits != choice->most_bits) ||
                (wants_twins && !message_is_preferred(tried, preferred, preferred_count)))
                continue;
            enum verdict verdict = message_read(tried, frame, reading);
            if (verdict == VERDICT_ACCEPTED) {
                if (message)
                    *message = tried;
                return verdict;
            }
            furthest = MAX_OF(furthest, verdict);
        }
    }
    return furthest;
}

unsigned message_check_bits(const struct message *message)
{
    unsigned bits = 0;
    for (size_t i = 0; i < MESSAGE_CHECKS && message->checks[i].kind; i++)
        bits += check_strength_bits(&message->checks[i]);
    return bits;
}

unsigned message_fixed_bits(const struct message *message)
{
    unsigned bits = 0;
    for (size_t i = 0; i < MESSAGE_CONDITIONS; i++)
        if (message->when[i].is == IS_EQUAL)
            bits += message->when[i].width;
    return bits;
}

void message_seal(const struct message *message, struct bits *frame)
{
    if (frame->count < message->bits)
        bits_put(frame, message->bits - 1, 1, 0);
    frame->count = message->bits;
    for (size_t i = 0; i < MESSAGE_CONDITIONS; i++)
        condition_force(&message->when[i], true, frame);
    /* A check may cover one that is listed after it. */
    for (size_t round = 0; round < MESSAGE_CHECKS; round++)
        for (size_t i = 0; i < MESSAGE_CHECKS && message->checks[i].kind; i++)
            if (!check_holds(&message->checks[i], frame))
                check_seal(&message->checks[i], frame);
}
