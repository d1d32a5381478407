#include "tests/unit/unit.h"

#include <unistd.h>

#include "gateway/base/text.h"

const char *unit_shared_path(const char *relative)
{
    static char path[512];
    if (access("../shared/recordings", R_OK) != 0) {
        print_message("skipped: ../shared is absent\n");
        skip();
    }
    assert_true(TEXT_FORMAT(path, "../shared/%s", relative));
    return path;
}

uint32_t unit_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*seed >> 32);
}
