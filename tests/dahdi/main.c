/* The DAHDI driver against the kernel's; runs under scripts/dahdi-vm.
 * An argument picks tests by name, with * as a wildcard. */
#include "gateway/base/log.h"
#include "tests/dahdi/bench.h"

int main(int argc, char **argv)
{
    log_configure("test", "error", "text");
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failures = pri_tests();
    failures += peer_tests();
    failures += analogue_tests();
    return failures != 0;
}
