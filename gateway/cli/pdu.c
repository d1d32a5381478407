/* smcgw pdu */
#include <getopt.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/pdu_build.h"
#include "gateway/cli/pdu_explain.h"

enum { GO_ON = -1 };
enum { VALID_FOR_MAX_S = 63 * 7 * 86400 };

static const char HELP[] =
    "Usage: smcgw pdu [--json] [--sca] [--as KIND] HEX\n"
    "       smcgw pdu [--json] --to NUMBER [OPTION]... TEXT\n"
    "\n"
    "Explains one TPDU, or builds the SMS-SUBMITs that send a text through a GSM modem.\n"
    "\n"
    "To explain:\n"
    "  --sca                the PDU starts with a service centre address, as a modem's do\n"
    "  --as KIND            who sent it and in what frame, when the guess is wrong:\n"
    "                       phone-data, phone-ack, phone-nack,\n"
    "                       centre-data, centre-ack or centre-nack\n"
    "To build:\n"
    "  --to NUMBER          the recipient\n"
    "  --centre NUMBER      the service centre (default: the modem's own)\n"
    "  --report             ask for a status report\n"
    "  --flash              show at once without storing (class 0)\n"
    "  --transliterate      use the GSM alphabet whatever the text holds\n"
    "  --valid-for SECONDS  rounded up to a period that a PDU can hold\n"
    "  --reference N        of a long text's parts, 0 to 65535 (default: random, 8 bits)\n"
    "Both:\n"
    "  --json               one JSON object for each PDU\n"
    "\n"
    "Examples:\n"
    "  smcgw pdu 01010a81109900102000f10bc8329bfd06dddf723619\n"
    "  smcgw pdu --json --sca 0001000B913391090000F1000005C8329BFD06\n"
    "  smcgw pdu --to '+33 1 99 00 00 01' --report 'Hello'\n";

static const struct option OPTIONS[] = {
    { "json", no_argument, NULL, 'j' },
    { "sca", no_argument, NULL, 's' },
    { "as", required_argument, NULL, 'a' },
    { "to", required_argument, NULL, 't' },
    { "centre", required_argument, NULL, 'c' },
    { "report", no_argument, NULL, 'r' },
    { "flash", no_argument, NULL, 'f' },
    { "transliterate", no_argument, NULL, 'l' },
    { "valid-for", required_argument, NULL, 'v' },
    { "reference", required_argument, NULL, 'n' },
    { "help", no_argument, NULL, 'h' },
    { 0 },
};

struct request {
    struct pdu_question question;
    struct pdu_order order;
    bool has_build_option;
};

static int refuse_usage(const char *why)
{
    return command_misused("smcgw pdu", why);
}

/* Returns GO_ON or the exit status. */
static int take_build_option(struct pdu_order *order, int option)
{
    int64_t reference;
    switch (option) {
    case 't':
        order->to = optarg;
        return GO_ON;
    case 'c':
        order->centre = optarg;
        return GO_ON;
    case 'r':
        order->status_report = true;
        return GO_ON;
    case 'f':
        order->flash = true;
        return GO_ON;
    case 'l':
        order->options.transliterate = true;
        return GO_ON;
    case 'v':
        if (!text_to_int(optarg, 1, VALID_FOR_MAX_S, &order->valid_for_s))
            return refuse_usage("--valid-for takes a number of seconds, up to 63 weeks");
        return GO_ON;
    case 'n':
        if (!text_to_int(optarg, 0, UINT16_MAX, &reference))
            return refuse_usage("--reference takes a number from 0 to 65535");
        order->options.reference = (uint16_t)reference;
        order->options.wide_reference = reference > UINT8_MAX;
        return GO_ON;
    default:
        return refuse_usage(NULL);
    }
}

static int take_option(struct request *request, int option)
{
    switch (option) {
    case 'h':
        fputs(HELP, stdout);
        return EXIT_SUCCESS;
    case 'j':
        request->question.json = request->order.json = true;
        return GO_ON;
    case 's':
        request->question.has_centre = true;
        return GO_ON;
    case 'a':
        request->question.kind = optarg;
        return pdu_kind_exists(optarg) ? GO_ON
                                       : refuse_usage("--as takes a kind such as phone-ack");
    default:
        request->has_build_option = true;
        return take_build_option(&request->order, option);
    }
}

static int read_arguments(struct request *request, int argc, char **argv)
{
    for (int option; (option = getopt_long(argc, argv, "h", OPTIONS, NULL)) != -1;) {
        int status = take_option(request, option);
        if (status != GO_ON)
            return status;
    }
    if (request->has_build_option && !request->order.to)
        return refuse_usage("to build a PDU, give --to NUMBER");
    if (request->order.to && (request->question.has_centre || request->question.kind))
        return refuse_usage("--sca and --as are for explaining a PDU, and --to for building one");
    if (argc - optind != 1)
        return refuse_usage(request->order.to
                                ? "give one text, in quotes if it has spaces"
                                : "give one PDU in hexadecimal, or --to NUMBER and a text");
    request->question.hex = request->order.text = argv[optind];
    return GO_ON;
}

int pdu_command(int argc, char **argv)
{
    struct request request = { .order.options.reference = (uint8_t)randombytes_random() };
    int status = read_arguments(&request, argc, argv);
    if (status != GO_ON)
        return status;

    struct writer out = { 0 };
    struct fault fault = { 0 };
    enum smc_err err = request.order.to ? pdu_build(&request.order, &out, &fault)
                                        : pdu_explain(&request.question, &out, &fault);
    if (err)
        fprintf(stderr, "smcgw pdu: %s%s%s\n", fault.field, fault.field[0] ? ": " : "",
                fault.detail);
    else
        fputs(writer_string(&out), stdout);
    writer_free(&out);
    return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
