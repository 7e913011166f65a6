/* cmocka with the headers that it needs first. Tests run in the project's root. */
#ifndef SUPPORT_UNIT_H
#define SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Skips the test, and says so, where ../shared is absent. */
void need_shared(void);

#endif
