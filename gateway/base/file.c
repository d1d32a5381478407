#include "gateway/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum smc_err file_read(const char *path, size_t max_len, struct writer *out, struct fault *fault)
{
    /* It cannot be opened anew when it is a socket, or another user's pipe. */
    int fd = text_equal(path, "/dev/stdin") ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 && errno == ENOENT)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "cannot read %s: %m", path);
    if (fd < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot read %s: %m", path);

    enum smc_err err = SMC_OK;
    char block[4096];
    size_t total = 0;
    for (ssize_t len; !err && (len = TEMP_FAILURE_RETRY(read(fd, block, sizeof block))) != 0;) {
        if (len < 0)
            err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot read %s: %m", path);
        else if ((total += (size_t)len) > max_len)
            err = fault_set(fault, SMC_ERR_TOO_LONG, NULL, "%s is over %zu bytes", path, max_len);
        else
            writer_bytes(out, block, (size_t)len);
    }
    close(fd);
    return err;
}

static const struct byte_order_mark {
    const char *encoding, *bytes;
    size_t len;
} marks[] = {
    { "UTF-32LE", "\xff\xfe\0\0", 4 }, { "UTF-32BE", "\0\0\xfe\xff", 4 },
    { "UTF-16LE", "\xff\xfe", 2 },     { "UTF-16BE", "\xfe\xff", 2 },
    { "UTF-8", "\xef\xbb\xbf", 3 },    { "UTF-8", "", 0 },
};

/* Converts as far as the input is valid, and says whether that was all of it. */
static bool convert_to_utf8(struct writer *raw, struct writer *out)
{
    char *from = writer_string(raw);
    const struct byte_order_mark *mark = marks;
    while (mark->len > raw->len || memcmp(from, mark->bytes, mark->len) != 0)
        mark++;
    from += mark->len;
    size_t left = raw->len - mark->len;

    iconv_t converter = iconv_open("UTF-8", mark->encoding);
    if (converter == (iconv_t)-1)
        return false;
    for (bool more = true; more;) {
        char block[1024], *to = block;
        size_t room = sizeof block;
        more = iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno == E2BIG;
        writer_bytes(out, block, sizeof block - room);
    }
    iconv_close(converter);
    return left == 0;
}

/* Copies up to the first NUL, and returns the number of the line that was reached. */
static int unify_line_ends(const char *text, struct writer *out)
{
    int line = 1;
    for (; *text; text++) {
        if (*text == '\r' && text[strspn(text, "\r")] == '\n') {
            text += strspn(text, "\r");
        } else if (*text != '\r' && *text != '\n') {
            writer_u8(out, (uint8_t)*text);
            continue;
        }
        writer_u8(out, '\n');
        line++;
    }
    return line;
}

enum smc_err file_read_text(const char *path, size_t max_len, struct writer *out,
                            struct fault *fault)
{
    struct writer raw = { 0 }, utf8 = { 0 };
    enum smc_err err = file_read(path, max_len, &raw, fault);
    if (!err) {
        bool whole = convert_to_utf8(&raw, &utf8);
        const char *text = writer_string(&utf8);
        int line = unify_line_ends(text, out);
        if (!whole || strlen(text) != utf8.len)
            err = fault_set(fault, SMC_ERR_INVALID, NULL,
                            "%s:%d: this is not UTF-8 text; save the file as UTF-8", path, line);
    }
    writer_free(&raw);
    writer_free(&utf8);
    return err;
}

bool file_rename(const char *from, const char *to)
{
    if (rename(from, to) != 0)
        return false;
    char *copy = memory_text(to);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    if (fd < 0)
        return false;
    bool synced = fsync(fd) == 0;
    close(fd);
    return synced;
}

enum smc_err file_write(const char *path, const char *text, mode_t mode, struct fault *fault)
{
    enum smc_err err = SMC_OK;
    char *draft = memory_format("%s.XXXXXX", path);
    int fd = mkostemp(draft, O_CLOEXEC);
    if (fd < 0 || dprintf(fd, "%s", text) < 0 || fchmod(fd, mode) != 0 || fsync(fd) != 0 ||
        !file_rename(draft, path))
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot write %s: %m", path);
    if (fd >= 0)
        close(fd);
    if (fd >= 0 && err)
        unlink(draft);
    free(draft);
    return err;
}
