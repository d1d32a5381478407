/* smcgw pdu */
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

#include "gateway/cli/command.h"
#include "gateway/cli/pdu_build.h"
#include "gateway/cli/pdu_explain.h"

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

static void read_options(int argc, char **argv, struct pdu_question *question,
                         struct pdu_order *order)
{
    int64_t reference = -1;
    const struct option_row rows[] = {
        { "json", .flag = &order->json },
        { "sca", .flag = &question->has_centre },
        { "as", .text = &question->kind },
        { "to", .text = &order->to },
        { "centre", .text = &order->centre },
        { "report", .flag = &order->status_report },
        { "flash", .flag = &order->flash },
        { "transliterate", .flag = &order->options.transliterate },
        { "valid-for", .number = &order->valid_for_s, .min = 1, .max = VALID_FOR_MAX_S },
        { "reference", .number = &reference, .max = UINT16_MAX },
        { 0 },
    };
    struct arguments rest = options_read(argc, argv, HELP, rows);
    if (question->kind && !pdu_kind_exists(question->kind))
        options_refuse("--as takes a kind such as phone-ack");
    if (!order->to && (order->centre || order->status_report || order->flash ||
                       order->options.transliterate || order->valid_for_s || reference >= 0))
        options_refuse("to build a PDU, give --to NUMBER");
    if (order->to && (question->has_centre || question->kind))
        options_refuse("--sca and --as are for explaining a PDU, and --to for building one");
    if (rest.count != 1)
        options_refuse(order->to ? "give one text, in quotes if it has spaces"
                                 : "give one PDU in hexadecimal, or --to NUMBER and a text");
    question->json = order->json;
    question->hex = order->text = rest.items[0];
    order->options.reference = reference < 0 ? (uint8_t)randombytes_random() : (uint16_t)reference;
    order->options.wide_reference = reference > UINT8_MAX;
}

int pdu_command(int argc, char **argv)
{
    struct pdu_question question = { 0 };
    struct pdu_order order = { 0 };
    read_options(argc, argv, &question, &order);

    struct writer out = { 0 };
    struct fault fault = { 0 };
    enum smc_err err =
        order.to ? pdu_build(&order, &out, &fault) : pdu_explain(&question, &out, &fault);
    if (err)
        fprintf(stderr, "smcgw pdu: %s%s%s\n", fault.field, fault.field[0] ? ": " : "",
                fault.detail);
    else
        fputs(writer_string(&out), stdout);
    writer_free(&out);
    return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
