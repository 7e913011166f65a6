#include "app/checkup.h"

#include "base/json.h"

static const char *const outcome_names[] = {"ok", "warning", "failed"};

static void print_json(FILE *stream, const char *input, const struct diagnosis_step *step)
{
    json_t *line = json_pack(
        "{s:o, s:s, s:s, s:s?, s:o, s:o}", "input", json_of_text(input), "stage", step->stage,
        "outcome", outcome_names[step->outcome], "finding", step->finding[0] ? step->finding : NULL,
        "text", json_of_text(step->text), "cure", json_of_text(step->cure[0] ? step->cure : NULL));
    json_dumpf(line, stream, JSON_LINE);
    fputc('\n', stream);
    json_decref(line);
}

void checkup_add(struct checkup *checkup, const char *input, const struct diagnosis_step *step)
{
    static const char *const marks[] = {"ok", "warning", "FAILED"};
    char subject[sizeof checkup->first_failure];
    snprintf(subject, sizeof subject, "%s%s%s", step->stage, input ? " of " : "",
             input ? input : "");
    if (step->outcome == STEP_FAILED && checkup->failures++ == 0)
        snprintf(checkup->first_failure, sizeof checkup->first_failure, "%s", subject);
    checkup->warnings += step->outcome == STEP_WARNING;

    if (checkup->is_json) {
        print_json(checkup->stream, input, step);
    } else {
        fprintf(checkup->stream, "%-8s %-18s %s\n", marks[step->outcome], subject, step->text);
        if (step->cure[0])
            fprintf(checkup->stream, "%-8s %-18s %s\n", "", "what to do", step->cure);
    }
    fflush(checkup->stream);
}

void checkup_add_all(struct checkup *checkup, const char *input, const struct diagnosis *diagnosis)
{
    for (size_t i = 0; i < diagnosis->count; i++)
        checkup_add(checkup, input, &diagnosis->steps[i]);
}

bool checkup_finish(const struct checkup *checkup)
{
    if (checkup->is_json)
        return checkup->failures == 0;
    if (checkup->failures > 0)
        fprintf(checkup->stream, "\nThe first stage that fails: %s.\n", checkup->first_failure);
    else
        fprintf(checkup->stream, "\n%s\n",
                checkup->warnings ? "No stage fails, but see the warnings." : "Every stage works.");
    return checkup->failures == 0;
}
