/* es.c - Spanish. Model-written, and not reviewed by a native speaker. */
#include "gateway/locale/language.h"

/* clang-format off */
const struct language language_es = {
    .code = "es", .voice = "es",
    .written = {
        [PHRASE_R1_DELIVERED] = "Su SMS del %2 a las %3 para %1 se entregó el %4 a las %5.",
        [PHRASE_R2_UNASSIGNED] =
            "Su SMS del %2 a las %3 no se ha entregado: el %1 no existe o es incorrecto. Revise "
            "el número y vuelva a intentarlo.",
        [PHRASE_R3_FAULT] =
            "Su SMS del %2 a las %3 para %1 no se ha entregado por un fallo técnico. Vuelva a "
            "intentarlo.",
        [PHRASE_R4_BUSY] =
            "Su SMS del %2 a las %3 para %1 no se ha entregado: la línea está ocupada.",
        [PHRASE_R5_FULL] =
            "Su SMS del %2 a las %3 para %1 no se ha entregado: el buzón del destinatario está "
            "lleno.",
        [PHRASE_R6_CANNOT_RECEIVE] =
            "Su SMS del %2 a las %3 para %1 no se ha entregado: el destinatario no puede recibir "
            "SMS.",
        [PHRASE_R7_NOT_NOW] =
            "Su SMS del %2 a las %3 para %1 no se ha entregado: el destinatario no puede recibir "
            "SMS por ahora.",
        [PHRASE_R8_UNDELIVERABLE] =
            "Su SMS del %2 a las %3 para %1 no se puede entregar a este destinatario.",
        [PHRASE_R9_MALFORMED] =
            "Su SMS del %2 a las %3 no se ha enviado. Revise el destinatario y la sintaxis, y "
            "vuelva a intentarlo.",
        [PHRASE_HANDED_ON] =
            "Su SMS del %2 a las %3 se ha pasado a la red de %1, que no lo ha confirmado.",
        [PHRASE_REPLACED] =
            "Su SMS del %2 a las %3 para %1 se ha sustituido por otro más reciente.",
        [PHRASE_BAD_TPDU] = "Mensaje rechazado: formato incorrecto (%1).",
        [PHRASE_NOT_SUBSCRIBED] = "Mensaje rechazado: su línea no está dada de alta.",
        [PHRASE_SYSTEM_FAILURE] = "El servicio no está disponible. Inténtelo más tarde.",
        [PHRASE_BAD_DESTINATION] = "Mensaje rechazado: el número del destinatario no es válido.",
        [PHRASE_DUPLICATE] = "Ya hemos recibido este mensaje.",
        [PHRASE_REFUSED] = "El servicio no puede aceptar este mensaje.",
        [PHRASE_ACTIVE] = "Su servicio de SMS está activo.",
        [PHRASE_SUSPENDED] = "Su servicio de SMS está suspendido. Envíe ACTIVAR para reanudarlo.",
        [PHRASE_TRANSFER] = "Sus SMS se desvían a %1.",
        [PHRASE_NO_TRANSFER] = "Sus SMS no se desvían.",
        [PHRASE_ALL_ADS] = "Acepta toda la publicidad.",
        [PHRASE_OPERATOR_ADS] = "Solo acepta la publicidad del operador.",
        [PHRASE_NO_ADS] = "Rechaza toda la publicidad.",
        [PHRASE_NEEDS_CLIP] =
            "Las opciones del servicio de SMS requieren identificación de llamadas.",
        [PHRASE_LIST_CREATED] = "Lista %1 creada: %2 contacto(s).",
        [PHRASE_LIST_CHANGED] = "Lista %1 modificada: %2 contacto(s).",
        [PHRASE_LIST_CONTENT] = "Lista %1, %2 contacto(s):",
        [PHRASE_LIST_RENAMED] = "La lista %1 se llama ahora %2.",
        [PHRASE_LIST_DELETED] = "Lista %1 borrada.",
        [PHRASE_MORE] = " y %1 más",
        [PHRASE_LISTS] = "Sus listas:",
        [PHRASE_NO_LISTS] = "No tiene ninguna lista.",
        [PHRASE_LISTS_DELETED] = "Se han borrado todas sus listas.",
        [PHRASE_REGISTERED] = "Su línea está dada de alta. Recibe los SMS por escrito.",
        [PHRASE_DEREGISTERED] =
            "Su línea está dada de baja. Envíe ALTA para volver a darla de alta.",
        [PHRASE_ALWAYS_SPOKEN] =
            "Sus SMS se leen en voz alta. Envíe ALTA para recibirlos por escrito.",
        [PHRASE_BLOCKED] = "Remitentes bloqueados: %1.",
        [PHRASE_NONE_BLOCKED] = "No hay remitentes bloqueados.",
        [PHRASE_HELP] =
            "ESTADO\nSUSPENDER\nACTIVAR\nDESVIO*número\nSIN DESVIO\nSIN PUBLICIDAD\nPUBLICIDAD\n"
            "VOZ\nACUSE*número#texto\nCORREO*dirección#texto\nFAX*número#texto\n"
            "LISTA*nombre#texto\nCREAR*nombre*contactos\nAÑADIR*nombre*contactos\n"
            "QUITAR*nombre*contactos\nVER*nombre\nMIS LISTAS\nBORRAR LISTA*nombre\n"
            "BLOQUEAR*número\nDESBLOQUEAR*número",
        [PHRASE_WRONG_KEYWORD] = "Orden desconocida. Envíe AYUDA para ver las órdenes.",
        [PHRASE_WRONG_ARGUMENTS] = "Sobran o faltan datos después de la orden.",
        [PHRASE_WRONG_NO_TEXT] = "Falta el texto después de #.",
        [PHRASE_WRONG_TEXT] = "Esta orden no admite texto ni acuse.",
        [PHRASE_WRONG_CONTACT] = "El contacto %1 no es válido.",
        [PHRASE_WRONG_NAME] =
            "El nombre de una lista tiene de 1 a %1 caracteres y no puede ser AR.",
        [PHRASE_WRONG_NAME_TAKEN] = "La lista %1 ya existe.",
        [PHRASE_WRONG_NO_LIST] = "La lista %1 no existe.",
        [PHRASE_WRONG_NO_CONTACT] = "%1 no está en la lista.",
        [PHRASE_WRONG_LIST_FULL] = "Una lista admite como máximo %1 contactos.",
        [PHRASE_WRONG_LISTS_FULL] = "Una línea admite como máximo %1 listas.",
        [PHRASE_WRONG_BLOCKED_FULL] = "Puede bloquear como máximo %1 remitentes.",
        [PHRASE_WRONG_LIST_EMPTY] = "La lista no tiene contactos.",
        [PHRASE_WRONG_COPIES] = "Hay demasiados destinatarios para un texto tan largo.",
        [PHRASE_WRONG_TRANSFER] = "Ese desvío volvería a su línea o pasaría por demasiadas líneas.",
        [PHRASE_WRONG_INCOMPLETE] = "Falta una parte de la orden.",
        [PHRASE_WRONG_LENGTH] = "La orden es demasiado larga.",
        [PHRASE_WRONG_NOT_ALLOWED] = "Solo su operador puede hacer este cambio.",
        [PHRASE_MAIL_SUBJECT] = "SMS de %1", [PHRASE_ANONYMOUS_MAIL_SUBJECT] = "SMS anónimo",
        [PHRASE_DAY] = "%1/%2", [PHRASE_FAX_CONTACT] = "fax %1",
        [PHRASE_PAGE_TITLE] = "Mensaje SMS", [PHRASE_PAGE_FROM] = "De", [PHRASE_PAGE_TO] = "Para",
        [PHRASE_PAGE_DATE] = "Fecha", [PHRASE_PAGE_ANONYMOUS] = "Anónimo",
        [PHRASE_PAGE_DAY] = "%1/%2/%3", [PHRASE_YDT_ACCEPTED] = "Mensaje enviado",
        [PHRASE_YDT_REFUSED] = "Error de envío", [PHRASE_YDT_SERVICES] = "Servicios",
        [PHRASE_YDT_MORE] = "Más", [PHRASE_YDT_NO_SERVICE] = "Servicio desconocido",
    },
    .keywords = {
        [KEYWORD_BLOCK] = "bloquear", [KEYWORD_UNBLOCK] = "desbloquear",
        [KEYWORD_STATUS] = "estado", [KEYWORD_SUSPEND] = "suspender",
        [KEYWORD_RESUME] = "activar reanudar", [KEYWORD_TRANSFER] = "desvio desviar",
        [KEYWORD_FAX_TRANSFER] = "desviofax", [KEYWORD_END_TRANSFER] = "sindesvio",
        [KEYWORD_ALL_ADS] = "publicidad", [KEYWORD_OPERATOR_ADS] = "publicidadoperador",
        [KEYWORD_NO_ADS] = "sinpublicidad", [KEYWORD_CREATE_LIST] = "crear",
        [KEYWORD_RENAME_LIST] = "renombrar", [KEYWORD_ADD] = "anadir", [KEYWORD_CHANGE] = "cambiar",
        [KEYWORD_REMOVE] = "quitar", [KEYWORD_SHOW_LIST] = "ver",
        [KEYWORD_SHOW_LISTS] = "mislistas", [KEYWORD_DELETE_LIST] = "borrarlista",
        [KEYWORD_DELETE_LISTS] = "borrarmislistas", [KEYWORD_LIST] = "lista",
        [KEYWORD_MAIL] = "correo email", [KEYWORD_FAX] = "fax", [KEYWORD_HELP] = "ayuda",
        [KEYWORD_REGISTER] = "alta", [KEYWORD_DEREGISTER] = "baja", [KEYWORD_ALWAYS_SPEAK] = "voz",
        [KEYWORD_FAX_CONTACT] = "fax", [KEYWORD_REPORT] = "acuse", [KEYWORD_BOX] = "buzon",
        [KEYWORD_YES] = "si s verdadero", [KEYWORD_NO] = "no n falso",
        [KEYWORD_OPT_OUT] = "stop baja", [KEYWORD_OPT_IN] = "alta", [KEYWORD_OPT_HELP] = "ayuda",
    },
    .spoken = {
        [SAY_HELLO] = "Hola. Ha recibido un mensaje de texto. Se lo voy a leer.",
        [SAY_AGAIN] = "Repito.",
        [SAY_MENU] =
            "Para confirmar, pulse 1. Para volver a escucharlo, pulse 2. Para no recibir más "
            "estas llamadas, pulse 9.",
        [SAY_THANKS] = "Gracias.",
        [SAY_NEXT] = "Siguiente mensaje.",
        [SAY_DECLINE_AGAIN] = "Para no recibir nunca más estas llamadas, vuelva a pulsar 9.",
        [SAY_DECLINED] = "De acuerdo. No recibirá más estas llamadas.",
        [SAY_OPT_OUT] =
            "Para no recibir más mensajes así de este remitente, pulse 8.",
        [SAY_OPTED_OUT] =
            "De acuerdo. Este remitente no le enviará más mensajes así.",
        [SAY_GOODBYE] = "Adiós.",
        [SAY_NOT_ENROLLED] =
            "No se ha podido dar de alta su línea en el servicio de mensajes de texto, y su "
            "mensaje no se ha enviado. Póngase en contacto con su operador.",
        [SAY_ANONYMOUS] = "Mensaje anónimo", [SAY_FROM_NUMBER] = "Mensaje del %1",
        [SAY_FROM_NAME] = "Mensaje de %1", [SAY_SENT] = ", enviado el %1 de %2 %3",
        [SAY_AT_TIME] = "a las ", [SAY_HOUR] = "%1", [SAY_MINUTES] = " y %1",
        [SAY_FEW_MINUTES] = " y %1", [SAY_CENTS] = " con %1", [SAY_PLUS] = "más ",
        [SAY_QUESTION] = "signo de interrogación", [SAY_NO_WORDS] = "sin texto",
        [SAY_GAP] = ", falta una parte,", [SAY_LINK] = "enlace,", [SAY_AND] = "y",
        [SAY_AT] = "arroba", [SAY_ARROW] = ",", [SAY_AT_MOST] = "como máximo",
        [SAY_AT_LEAST] = "como mínimo", [SAY_LESS] = "menor que", [SAY_MORE] = "mayor que",
        [SAY_NUMBER] = "número", [SAY_DEGREES] = "grados", [SAY_SMILE] = "sonrisa",
        [SAY_WINK] = "guiño", [SAY_LAUGH] = "risa", [SAY_SAD] = "triste", [SAY_TEARS] = "llanto",
        [SAY_HEART] = "corazón", [SAY_KISS] = "beso", [SAY_LOVE] = "me encanta",
        [SAY_THUMB] = "pulgar arriba", [SAY_APPLAUSE] = "aplausos", [SAY_HANDS] = "manos juntas",
        [SAY_PARTY] = "fiesta", [SAY_CAKE] = "tarta de cumpleaños", [SAY_WARNING] = "atención",
    },
    .currencies = {
        { "un euro", "euros" }, { "un dólar", "dólares" }, { "una libra", "libras" },
        { "un yuan", "yuanes" }, { "un franco", "francos" },
    },
    .months = {
        "enero", "febrero", "marzo", "abril", "mayo", "junio", "julio", "agosto", "septiembre",
        "octubre", "noviembre", "diciembre",
    },
    .clock = { .separators = ":", .hours = { [1] = "una", [21] = "veintiuna" }, .at_one = "a la " },
    .numbers = { .thousands = " .", .group = 3, .last_group = 3,
                 .bare_starts = "6789", .bare_digits = 9 },
    .code_words = "código Código codigo Codigo CODIGO clave Clave",
    .abbreviations = (const struct abbreviation[]){
        { "bss", "besos" }, { "dnd", "dónde" }, { "dr", "doctor" }, { "finde", "fin de semana" },
        { "msj", "mensaje" }, { "pq xq", "porque" }, { "q", "que" }, { "sr", "señor" },
        { "sra", "señora" }, { "tb tmb", "también" }, { "tel tfno", "teléfono" },
        { "tq", "te quiero" }, { "tqm", "te quiero mucho" }, { "ud", "usted" },
        { "xfa", "por favor" }, { 0 },
    },
};
/* clang-format on */
