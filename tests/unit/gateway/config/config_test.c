#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/file.h"
#include "gateway/base/text.h"
#include "gateway/config/config.h"
#include "gateway/config/sample.h"

static char dir[] = "/tmp/smcgw-config-XXXXXX";
static char file[64], secret_file[64];
static struct config *config;
static struct fault fault;

static enum smc_err load_source(const char *bytes, size_t len, struct config_source source)
{
    FILE *out = fopen(file, "w");
    assert_non_null(out);
    assert_int_equal(fwrite(bytes, 1, len, out), len);
    fclose(out);
    config_free(config);
    config = NULL;
    fault = (struct fault){ 0 };
    source.dir = dir;
    return config_load(&source, &config, &fault);
}

static void load(const char *text)
{
    if (load_source(text, strlen(text), (struct config_source){ 0 }))
        fail_msg("%s", fault.detail);
}

#define FORM(name, bytes, want)                                                                    \
    {                                                                                              \
        name, bytes, sizeof(bytes) - 1, want                                                       \
    }
#define URL(name, value, want) FORM(name, "[database]\nurl = " value "\n", want)

static const struct form_case {
    const char *name, *bytes;
    size_t len;
    const char *url;
} forms[] = {
    FORM("BOM and CRLF", "\xef\xbb\xbf[database]\r\nurl=é\r\n", "é"),
    FORM("CR alone, no last newline", "[database]\rurl=x", "x"),
    FORM("UTF-16LE", "\xff\xfe[\0d\0a\0t\0a\0b\0a\0s\0e\0]\0\r\0\n\0u\0r\0l\0=\0\xe9\0", "é"),
    FORM("UTF-16BE", "\xfe\xff\0[\0d\0a\0t\0a\0b\0a\0s\0e\0]\0\n\0u\0r\0l\0=\0\xe9", "é"),
    FORM("case and indents", "  [ DataBase ] ; c\n\ttimeout = 1s # c\n\t\tURL : a=b  \n", "a=b"),
    FORM("no-break spaces", "[database]\n\u00a0url\u00a0=\u00a0à\u3000", "à"),
    FORM("section twice", "[database]\ntimeout=1s\n[log]\n# c\n[database]\nurl=x", "x"),
    URL("marks within", "a#b;c", "a#b;c"),
    URL("double quotes", "\" a #b ;c \" ; say \"c\"", " a #b ;c "),
    URL("single quotes", "'a\"b'", "a\"b"),
    URL("quotes within", "\"a\"#b\"", "a\"#b"),
    URL("backslash", "password='a\\b'", "password='a\\b'"),
    URL("environment", "env:CONFIG_TEST_SECRET ; c", "from #env"),
    URL("relative file", "file:secret", "from ;file "),
};

static void test_form(void **state)
{
    const struct form_case *c = *state;
    if (load_source(c->bytes, c->len, (struct config_source){ 0 }))
        fail_msg("%s", fault.detail);
    assert_string_equal(config->database.url, c->url);
    assert_false(config->private_database);
}

static const struct mistake_case {
    const char *name, *want;
} mistakes[] = {
    { "[log]\n\nlevle = info", ":3: unknown key levle in [log]; did you mean level?" },
    { "[log]\ndefault_box = 1", ":2: unknown key default_box in [log]; there is one in [centre]" },
    { "\r\n[databse]\r\n", ":2: unknown section [databse]; did you mean [database]?" },
    { "level = info", ":1: level comes before any [section]" },
    { "[log", ":1: expected [section]" },
    { "[log] level = debug", ":1: expected [section]" },
    { "[trunk]", ":1: [trunk NAME] needs a name" },
    { "[trunk a]\ncodecs=alaw\n[trunk A]\ncodecs=ulaw", ":4: trunk.codecs: already set on line 2" },
    { "[log x]", ":1: [log] takes no name" },
    { "[log]\nhunter2", ":2: expected key = value" },
    { "[log]\nlevel=info\n[log]\nLEVEL=info", ":4: log.level: already set on line 2" },
    { "[log]\nlevel = loud", "\"loud\" is not one of debug|info|warning|error" },
    { "[centre]\ndefault_box = 10", ":2: centre.default_box: 10 is not between 0 and 9" },
    { "[centre]\ndefault_box = 1.5", "\"1.5\" is not a whole number" },
    { "[centre]\ndefault_box =", "\"\" is not a whole number" },
    { "[centre]\nnumber = now press # twice", "put the value in quotes" },
    { "[centre]\n\nnumber = caf\xe9", ":3: this is not UTF-8" },
    { "[database]\nurl = hunter2 #1", ":2: database.url: the # may begin a comment" },
    { "[database]\nurl = ;hunter2", "put the value in quotes" },
    { "[database]\nurl = \"hunter2", "the closing quote is missing" },
    { "[database]\nurl = env:CONFIG_TEST_UNSET", "CONFIG_TEST_UNSET is not set" },
    { "[database]\nurl = file:absent", "/absent: No such file" },
    { "[database]\ntimeout = 3", "\"3\" is not a duration" },
    { "[database]\ntimeout = -3s", "is not a duration" },
    { "[database]\ntimeout = 1,5s", "is not a duration" },
    { "[database]\ntimeout = 1h", "1h is not between 100ms and 10m" },
    { "[process]\nrestart_after = 1s 5s", "put commas between" },
    { "[p1]\nlevel_dbm0 = nan", "is not a number" },
    { "[loop]\nenabled = maybe", "is neither yes nor no" },
    { "[http]\nlisten = localhost", "expected host:port" },
    { "[http]\nlisten = :80", "expected host:port" },
    { "[http]\nlisten = ::1:80", "expected host:port" },
    { "[http]\nlisten = a:65536", "expected host:port" },
};

static void test_mistake(void **state)
{
    const struct mistake_case *c = *state;
    assert_int_not_equal(load_source(c->name, strlen(c->name), (struct config_source){ 0 }), 0);
    assert_null(config);
    assert_true(text_starts_with(fault.detail, file));
    assert_null(strstr(fault.detail, "hunter2"));
    if (!strstr(fault.detail, c->want))
        fail_msg("%s", fault.detail);
}

static void test_types(void **state)
{
    (void)state;
    load("[process]\nrestart-after = 20ms, 1.5 s, 1m30s, 2 Minutes,1h\nroles = a , b,\n"
         "[http]\nlisten = [::1]:80\n[smpp]\nlisten = OFF\n[sim]\nlisten = 81\n"
         "[log]\nlevel = DEBUG\n[loop]\nenabled = On\n[p1]\nlevel_dbm0 = -9.5\n"
         "[centre]\nnumber = 0809 ; ours\n");
    static const int64_t pauses[] = { 20, 1500, 90000, 120000, 3600000 };
    assert_int_equal(config->process.restart_after.count, COUNT_OF(pauses));
    assert_memory_equal(config->process.restart_after.ms, pauses, sizeof pauses);
    assert_int_equal(config->process.roles.count, 2);
    assert_string_equal(config->process.roles.items[1], "b");
    assert_string_equal(config->http.listen.host, "::1");
    assert_int_equal(config->http.listen.port, 80);
    assert_string_equal(config->smpp.listen.host, "");
    assert_string_equal(config->sim.listen.host, "127.0.0.1");
    assert_string_equal(config->log.level, "debug");
    assert_string_equal(config->centre.number, "0809");
    assert_true(config->loop.enabled);
    assert_true(config->p1.level_dbm0 == -9.5);
}

static void test_later_sources_win(void **state)
{
    static const char text[] = "[process]\nroles = north\n[log]\nlevel = error\n";
    static const char *const overrides[] = { "log.level=debug", "log.level=warning",
                                             "centre.number=\"1\" #2" };
    struct config_source source = { .demo = true, .overrides = overrides, .override_count = 3 };
    (void)state;
    assert_int_equal(load_source(text, strlen(text), source), SMC_OK);
    assert_true(config->loop.enabled);
    assert_int_equal(config->process.roles.count, 1);
    assert_string_equal(config->log.level, "warning");
    assert_string_equal(config->centre.number, "\"1\" #2");
}

static void test_named_sections(void **state)
{
    static const char text[] =
        "[trunk Paris]\npassword = a\n[trunk empty]\n[trunk b.c]\npassword = b";
    static const char *const overrides[] = { "trunk.paris.codecs=ulaw", "trunk.new.password=c" };
    struct config_source source = { .overrides = overrides, .override_count = 2 };
    (void)state;
    assert_int_equal(load_source(text, strlen(text), source), SMC_OK);
    assert_int_equal(config->trunk.count, 4);
    const struct config_trunk *trunks = config->trunk.items;
    assert_string_equal(trunks[0].name, "Paris");
    assert_string_equal(trunks[0].password, "a");
    assert_int_equal(trunks[0].codecs.count, 1);
    assert_int_equal(trunks[1].codecs.count, 2);
    assert_string_equal(trunks[2].name, "b.c");
    assert_string_equal(trunks[3].password, "c");
}

static void test_long_lines(void **state)
{
    (void)state;
    char *text = memory_format("[database]\nurl = %060000d\n", 7);
    load(text);
    free(text);
    assert_int_equal(strlen(config->database.url), 60000);

    text = memory_format("[database]\nurl = %070000d\n", 7);
    assert_int_equal(load_source(text, strlen(text), (struct config_source){ 0 }),
                     SMC_ERR_TOO_LONG);
    free(text);
}

/* This also checks every declared default against its type and limits. */
static void test_sample_loads_with_every_line_enabled(void **state)
{
    (void)state;
    char *sample = config_sample();
    load(sample);
    assert_non_null(strstr(sample, "\n;level = info\n"));
    for (char *mark = sample; (mark = strstr(mark, "\n;"));)
        mark[1] = ' ';
    load(sample);
    free(sample);
    assert_string_equal(config->centre.calling_number, "080910100{box}");
    assert_true(config->private_database);
}

static int set_up(void **state)
{
    (void)state;
    return !mkdtemp(dir) || !TEXT_FORMAT(file, "%s/" CONFIG_FILE_NAME, dir) ||
           !TEXT_FORMAT(secret_file, "%s/secret", dir) ||
           file_write(secret_file, "from ;file \r\n", 0600, NULL) ||
           setenv("CONFIG_TEST_SECRET", "from #env", 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_types),
        cmocka_unit_test(test_later_sources_win),
        cmocka_unit_test(test_named_sections),
        cmocka_unit_test(test_long_lines),
        cmocka_unit_test(test_sample_loads_with_every_line_enabled),
    };
    int failures = cmocka_run_group_tests(tests, set_up, NULL);
    RUN_TABLE(failures, forms, test_form);
    RUN_TABLE(failures, mistakes, test_mistake);
    config_free(config);
    unlink(file);
    unlink(secret_file);
    rmdir(dir);
    return failures;
}
