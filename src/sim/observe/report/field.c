#include "sim/observe/report/field.h"

#include "sim/observe/report/heat.h"

enum { MOST_DOTS_A_SIDE = 256, MOST_PATCHES_A_SIDE = 32 };

typedef struct Field {
    const ReportData *report_data;
    Buffer *html;
    uint32_t count, columns, rows;
    Heat heat;
} Field;

// The field cut into cells of `across` by `down` processors.
typedef struct Cells {
    uint32_t across, down, columns, rows;
} Cells;

typedef struct Peak {
    uint64_t value;
    uint32_t processor;
} Peak;

static uint32_t divide_up(uint32_t number, uint32_t by) {
    return (number + by - 1) / by;
}

static Cells cut_into_cells(const Field *field, uint32_t most_a_side) {
    uint32_t across = divide_up(field->columns, most_a_side), down = divide_up(field->rows, most_a_side);
    return (Cells){across, down, divide_up(field->columns, across), divide_up(field->rows, down)};
}

static uint64_t value_of(const Field *field, uint32_t index) {
    if (index >= field->count) return 0;
    if (field->heat.ramp == RAMP_LOAD)
        return report_data_has_worked(field->report_data, index)
                   ? report_data_instructions(field->report_data, index)
                   : 0;
    uint64_t sum = 0;
    for (unsigned link = 0; link < LINKS; link++)
        sum += report_data_processor(field->report_data, index)->links[link].tokens;
    return sum;
}

static Peak peak_of(const Field *field, Cells cells, uint32_t column, uint32_t row) {
    Peak peak = {0};
    for (uint32_t y = row * cells.down; y < earlier((row + 1) * cells.down, field->rows); y++)
        for (uint32_t x = column * cells.across; x < earlier((column + 1) * cells.across, field->columns);
             x++) {
            uint64_t value = value_of(field, y * field->columns + x);
            if (value > peak.value) peak = (Peak){value, y * field->columns + x};
        }
    return peak;
}

static unsigned level_of(const Field *field, Cells cells, uint32_t column, uint32_t row) {
    return heat_level(&field->heat, peak_of(field, cells, column, row).value);
}

// One path for each colour, with a stroke for each run of dots.
static void draw_dots(const Field *field, Cells cells) {
    Buffer paths[HEAT_LEVELS + 1] = {0};
    for (uint32_t row = 0; row < cells.rows; row++)
        for (uint32_t column = 0, end; column < cells.columns; column = end) {
            unsigned level = level_of(field, cells, column, row);
            for (end = column + 1; end < cells.columns && level_of(field, cells, end, row) == level;) end++;
            buffer_printf(&paths[level], "M%u %uh%u", column, row, end - column);
        }
    buffer_printf(field->html, "<g transform='scale(%u %u) translate(0 .5)'>", cells.across, cells.down);
    for (unsigned level = 0; level <= HEAT_LEVELS; level++) {
        buffer_printf(field->html, "<path class=%c%u d='%s'/>\n", level ? field->heat.ramp : RAMP_LOAD, level,
                      buffer_text(&paths[level]));
        field->html->failed |= paths[level].failed;
        buffer_free(&paths[level]);
    }
    buffer_printf(field->html, "</g>");
}

// Invisible, but they answer the pointer.
static void draw_patches(const Field *field, Cells cells) {
    for (uint32_t cell = 0; cell < cells.columns * cells.rows; cell++) {
        uint32_t column = cell % cells.columns, row = cell / cells.columns;
        Peak peak = peak_of(field, cells, column, row);
        if (!peak.value) continue;
        buffer_printf(field->html,
                      "<rect x=%u y=%u width=%u height=%u>"
                      "<title>busiest here: processor %u (column %u, row %u), %s %s</title></rect>\n",
                      column * cells.across, row * cells.down, cells.across, cells.down, peak.processor,
                      peak.processor % field->columns, peak.processor / field->columns,
                      figure_exact(peak.value).text,
                      field->heat.ramp == RAMP_LOAD ? "instructions" : "tokens");
    }
}

static void draw_field(Field field, Ramp ramp, const char *title) {
    field.heat.ramp = ramp;
    for (uint32_t index = 0; index < field.count; index++) heat_include(&field.heat, value_of(&field, index));
    // A long thin network is stretched, so that it can be seen.
    uint32_t width = (uint32_t)later(field.columns, field.rows),
             height = (uint32_t)later(field.rows, field.columns / 8);
    buffer_printf(field.html,
                  "<div><div class=pane style='aspect-ratio:%u/%u'><svg class=field viewBox='0 0 %u %u' "
                  "preserveAspectRatio=none role=img aria-label='%s'>",
                  width, height, field.columns, field.rows, title);
    draw_dots(&field, cut_into_cells(&field, MOST_DOTS_A_SIDE));
    draw_patches(&field, cut_into_cells(&field, MOST_PATCHES_A_SIDE));
    buffer_printf(field.html, "</svg></div>");
    heat_append_legend(&field.heat, field.html, title);
    buffer_printf(field.html, "</div>");
}

void fields_append(const ReportData *report_data, uint32_t columns, Buffer *html) {
    uint32_t count = scope_processors(&report_data->scope);
    Field field = {report_data, html, count, columns, .rows = divide_up(count, columns)};
    buffer_printf(html, "<input type=checkbox id=zoom><label for=zoom>magnify</label>"
                        "<h2>Load and traffic</h2><div class=fields>");
    draw_field(field, RAMP_LOAD, "Instructions of each processor");
    draw_field(field, RAMP_TRAFFIC, "Tokens that it sent into links");
    Cells dots = cut_into_cells(&field, MOST_DOTS_A_SIDE);
    buffer_printf(html, "</div><p class=note>Processors by index, %s to a row. ", figure_exact(columns).text);
    if (dots.across * dots.down > 1)
        buffer_printf(html, "A dot shows the busiest of %u&times;%u. ", dots.across, dots.down);
    buffer_printf(html, "Point at a place for its figures.</p>");
}
