#include "support/unit.h"

#include <unistd.h>

void need_shared(void)
{
    if (access("../shared/corpus", R_OK) != 0) {
        print_message("skipped: ../shared is absent\n");
        skip();
    }
}
