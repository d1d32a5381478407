/* fields_url.c - a URL is judged by the parser that will call it. This is apart from fields.c so
 * that a program which reads no URL does not load libcurl. */
#include <curl/curl.h>
#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/fields.h"

enum { URL_MAX = 2048 };

static bool is_web_url(const char *url)
{
    size_t scheme_len = strncasecmp(url, "http://", 7) == 0    ? 7
                        : strncasecmp(url, "https://", 8) == 0 ? 8
                                                               : 0;
    for (const char *at = url; *at; at++)
        if (*at < '!' || *at > '~')
            return false;
    return scheme_len && strcspn(url + scheme_len, "/?#:") > 0;
}

/* NULL when it can be called. */
static const char *complaint_about(const char *url)
{
    CURLU *parsed = memory_checked(curl_url());
    char *host = NULL, *port = NULL;
    CURLUcode code = curl_url_set(parsed, CURLUPART_URL, url, 0);
    const char *complaint = code ? curl_url_strerror(code) : NULL;
    if (!code && !curl_url_get(parsed, CURLUPART_HOST, &host, 0) &&
        (*host == '.' || strstr(host, "..") || strpbrk(host, "%|~`")))
        complaint = curl_url_strerror(CURLUE_BAD_HOSTNAME);
    if (!code && !curl_url_get(parsed, CURLUPART_PORT, &port, 0) && text_equal(port, "0"))
        complaint = "Port 0 cannot be called";
    curl_free(host);
    curl_free(port);
    curl_url_cleanup(parsed);
    return complaint;
}

const char *fields_url(struct fields *fields, const char *name, enum field_need need)
{
    const char *url = fields_text(fields, name, need), *complaint;
    if (!url)
        return NULL;
    if (strlen(url) > URL_MAX)
        fields_refuse(fields, name, "\"%s\" is longer than %d bytes", name, URL_MAX);
    else if (!is_web_url(url))
        fields_refuse(fields, name, "\"%s\" must be an http or https URL", name);
    else if ((complaint = complaint_about(url)))
        fields_refuse(fields, name, "\"%s\" is not a usable URL. %s", name, complaint);
    else
        return url;
    return NULL;
}
