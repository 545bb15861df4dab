// The parts of the report's tables.
#ifndef SIM_OBSERVE_REPORT_TABLE_H
#define SIM_OBSERVE_REPORT_TABLE_H

#include "isa/symbols.h"
#include "sim/observe/report/figures.h"

// A section with one table. `heads` are the header's cells, with <th> between them.
void table_begin(Buffer *html, const char *id, const char *title, const char *heads);
void table_end(Buffer *html, unsigned rows);

// Begins a row with a name from the program, which it frees, and its source line if there is one.
void table_write_name(Buffer *html, Buffer *name, Place place);

// Three cells: a bar, the value, and its share of the whole. The second takes the value from a list.
void table_write_bar(Buffer *html, uint64_t value, uint64_t greatest, const char *colour, double whole);
void table_write_entry(Buffer *html, const TopList *top_list, unsigned place, const char *colour,
                       double whole);

// Appends the text as HTML, and frees it.
void table_write_text(Buffer *html, Buffer *text);

#endif
