/* A settings file. */
#include "tests/fuzz/fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

#include "gateway/numbering/dialplan.h"

void fuzz_input(struct reader input)
{
    /* These would make the run depend on what the machine holds. */
    if (memmem(input.next, input.left, "file:", 5) || memmem(input.next, input.left, "env:", 4))
        return;
    int fd = memfd_create("settings", 0);
    REQUIRE(fd >= 0 && write(fd, input.next, input.left) == (ssize_t)input.left);
    char path[32];
    TEXT_FORMAT(path, "/proc/self/fd/%d", fd);

    struct config *config = NULL;
    struct fault fault = { 0 };
    if (config_load(&(struct config_source){ .file = path }, &config, &fault) ||
        dialplan_check(&config->dialplan, &fault))
        fuzz_check_fault(&fault);
    else
        dialplan_parse(&config->dialplan, "0199000001", "to", &(struct number){ 0 }, &fault);
    config_free(config);
    close(fd);
}
