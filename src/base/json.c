#include "base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_of_number(double number)
{
    if (!isfinite(number))
        return json_null();
    if (number == rint(number) && fabs(number) < 1e15)
        return json_integer((json_int_t)number);
    return json_real(number);
}

json_t *json_of_rounded(double number, int decimals)
{
    double factor = pow(10, decimals);
    return json_of_number(round(number * factor) / factor);
}

json_t *json_of_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    char *copy = string ? NULL : strdup(text);
    if (!copy)
        return string;
    for (char *c = copy; *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    string = json_string(copy);
    free(copy);
    return string;
}

const char *json_text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double json_number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}
