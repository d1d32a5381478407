#include "channels/page/layout.h"

#include <pango/pangocairo.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/language.h"

/* In points. */
enum { LEFT = 66, WIDTH = 478, VALUE_LEFT = LEFT + 70 };
enum { TITLE_TOP = 64, FIELDS_TOP = 112, FIELD_STEP = 22, RULE_TOP = 188 };
enum { TEXT_TOP = 212, LINE_STEP = 22, PAGE_LINES = 25, FOOT_TOP = 786 };
enum { TITLE_SIZE = 22, FIELD_SIZE = 12, TEXT_SIZE = 14, FOOT_SIZE = 10 };

struct layout {
    cairo_t *pen;
    const struct letter *letter;
    PangoLayout *text;
};

static PangoLayout *set_type(const struct layout *layout, const char *text, int size,
                             PangoWeight weight)
{
    PangoLayout *type = pango_cairo_create_layout(layout->pen);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family(font, layout->letter->font);
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_font_description_set_weight(font, weight);
    pango_context_set_round_glyph_positions(pango_layout_get_context(type), FALSE);
    pango_layout_set_font_description(type, font);
    pango_font_description_free(font);
    pango_layout_set_width(type, WIDTH * PANGO_SCALE);
    pango_layout_set_wrap(type, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_text(type, text, -1);
    return type;
}

struct layout *layout_new(cairo_t *pen, const struct letter *letter)
{
    struct layout *layout = MEMORY_NEW(struct layout);
    *layout = (struct layout){ .pen = pen, .letter = letter };
    layout->text = set_type(layout, letter->text, TEXT_SIZE, PANGO_WEIGHT_NORMAL);
    /* A hyphen that the sender did not write would change a code or an address. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_layout_set_attributes(layout->text, attributes);
    pango_attr_list_unref(attributes);
    return layout;
}

void layout_free(struct layout *layout)
{
    g_object_unref(layout->text);
    free(layout);
}

unsigned layout_pages(const struct layout *layout)
{
    return (unsigned)(pango_layout_get_line_count(layout->text) + PAGE_LINES - 1) / PAGE_LINES;
}

/* Lines stand on a fixed grid, whatever fonts they draw on. */
static void draw_line(const struct layout *layout, PangoLayout *type, int line, int left, int top,
                      int size)
{
    cairo_move_to(layout->pen, left, top + size);
    pango_cairo_show_layout_line(layout->pen, pango_layout_get_line_readonly(type, line));
}

static void draw_words(const struct layout *layout, const char *words, int left, int top, int size,
                       PangoWeight weight)
{
    PangoLayout *type = set_type(layout, words, size, weight);
    pango_layout_set_single_paragraph_mode(type, TRUE);
    draw_line(layout, type, 0, left, top, size);
    g_object_unref(type);
}

static void draw_head(const struct layout *layout)
{
    const struct letter *letter = layout->letter;
    const char *const *label = language_find(letter->language)->written;
    const char *const fields[][2] = {
        { label[PHRASE_PAGE_FROM], *letter->from ? letter->from : label[PHRASE_PAGE_ANONYMOUS] },
        { label[PHRASE_PAGE_TO], letter->to },
        { label[PHRASE_PAGE_DATE], letter->date },
    };
    draw_words(layout, label[PHRASE_PAGE_TITLE], LEFT, TITLE_TOP, TITLE_SIZE, PANGO_WEIGHT_BOLD);
    for (int i = 0; i < (int)COUNT_OF(fields); i++) {
        int top = FIELDS_TOP + i * FIELD_STEP;
        draw_words(layout, fields[i][0], LEFT, top, FIELD_SIZE, PANGO_WEIGHT_BOLD);
        draw_words(layout, fields[i][1], VALUE_LEFT, top, FIELD_SIZE, PANGO_WEIGHT_NORMAL);
    }
    cairo_rectangle(layout->pen, LEFT, RULE_TOP, WIDTH, 1);
    cairo_fill(layout->pen);
}

void layout_draw(const struct layout *layout, unsigned page)
{
    int first = (int)page * PAGE_LINES, count = pango_layout_get_line_count(layout->text) - first;
    char foot[32];
    draw_head(layout);
    for (int i = 0; i < count && i < PAGE_LINES; i++)
        draw_line(layout, layout->text, first + i, LEFT, TEXT_TOP + i * LINE_STEP, TEXT_SIZE);
    TEXT_FORMAT(foot, "%u / %u", page + 1, layout_pages(layout));
    draw_words(layout, foot, LEFT, FOOT_TOP, FOOT_SIZE, PANGO_WEIGHT_NORMAL);
}
