#include "sim/observe/report/table.h"

#include "sim/observe/formats/escape.h"
#include "support/os/file.h"

void table_write_text(Buffer *html, Buffer *text) {
    escape_html(html, buffer_text(text));
    buffer_free(text);
}

void table_begin(Buffer *html, const char *id, const char *title, const char *heads) {
    buffer_printf(html, "<section id=%s><h2>%s</h2><table><tr><th class=name>%s", id, title, heads);
}

void table_end(Buffer *html, unsigned rows) {
    buffer_printf(html, "</table>%s</section>", rows ? "" : "<p class=note>None.</p>");
}

void table_write_bar(Buffer *html, uint64_t value, uint64_t greatest, const char *colour, double whole) {
    buffer_printf(html, "<td class=bar><i class=%s style='width:%.1f%%'></i><td title=%s>%s<td>%s", colour,
                  100 * share_of((double)value, (double)greatest), figure_exact(value).text,
                  figure_short(value).text, figure_percent((double)value, whole).text);
}

void table_write_entry(Buffer *html, const TopList *top_list, unsigned place, const char *colour,
                       double whole) {
    table_write_bar(html, top_list->place[place].value, top_list->place[0].value, colour, whole);
}

void table_write_name(Buffer *html, Buffer *name, Place place) {
    buffer_printf(html, "\n<tr><td class=name title='");
    escape_html(html, buffer_text(name));
    buffer_printf(html, " ");
    escape_html(html, place.file ? place.file : "");
    buffer_printf(html, "'><code>");
    table_write_text(html, name);
    buffer_printf(html, "</code>");
    if (!place.file) return;
    buffer_printf(html, " <small>");
    escape_html(html, file_base_name(place.file));
    buffer_printf(html, ":%u</small>", place.line);
}
