// The heat map. A small network is drawn unit by unit and link by link, a large one as two fields of dots,
// and a single processor thread by thread.
#include <stdlib.h>

#include "observe/parts.h"
#include "observe/report/figures.h"
#include "observe/report/layout.h"
#include "observe/report/sections.h"

enum {
    LEVELS = 16, // colours in page.css, after the one for nothing
    MAX_DRAWN_SIDE = 32,
    MAX_NUMBERED = 100,
    PITCH = 100, // between processors that are drawn
    UNIT_SIZE = 25,
    MAX_FIELD_SIDE = 256,
    PATCHES_A_SIDE = 32, // that answer the pointer
};

typedef struct Map {
    const Census *census;
    const Topology *topology;
    Buffer *html;
    uint32_t count, columns, rows;
    uint64_t most_instructions, most_tokens; // of what one shape or dot shows
    Layout *layout;                          // NULL on a grid
} Map;

static unsigned level_of(uint64_t value, double share) {
    return value ? 1 + (unsigned)(share * (LEVELS - 1) + 0.5) : 0;
}

static unsigned load_level(const Map *map, uint64_t instructions) {
    return level_of(instructions, share_of((double)instructions, (double)map->most_instructions));
}

// A few links tend to carry most, and a linear scale would show only those.
static unsigned traffic_level(const Map *map, uint64_t tokens) {
    return level_of(tokens, square_root(share_of((double)tokens, (double)map->most_tokens)));
}

static Figure load_of(const Map *map, uint64_t instructions, unsigned units) {
    return figure_percent((double)instructions, (double)map->census->ticks_watched * units);
}

static void write_legend(const Map *map, const char *name, char ramp, Figure middle, Figure most) {
    buffer_printf(map->html, "<div class=legend><b>%s</b><div class=ramp>", name);
    for (unsigned level = 0; level <= LEVELS; level++)
        buffer_printf(map->html, "<i class=%c%u></i>", ramp, level);
    buffer_printf(map->html,
                  "</div><div class=scale><span>0</span><span>%s</span><span>%s</span></div></div>",
                  middle.text, most.text);
}

static void write_load_legend(const Map *map, const char *name, unsigned units) {
    write_legend(map, name, 'h', load_of(map, map->most_instructions / 2, units),
                 load_of(map, map->most_instructions, units));
}

static void write_traffic_legend(const Map *map, const char *name) {
    write_legend(map, name, 't', figure_short(map->most_tokens / 4), figure_short(map->most_tokens));
}

// One processor

static uint64_t slot_instructions(const Map *map, unsigned index) {
    const ThreadTimes *times = roster_find(&map->census->threads, 0, index);
    return times ? times->ticks[PASTIME_EXECUTING] : 0;
}

static void draw_slots(Map *map) {
    for (unsigned index = 0; index < THREADS; index++)
        map->most_instructions = later(map->most_instructions, slot_instructions(map, index));
    buffer_printf(map->html, "<h2>Instructions by thread</h2><table class=slots><tr><th>");
    for (unsigned slot = 0; slot < SLOTS; slot++) buffer_printf(map->html, "<th>thread %u", slot);
    for (unsigned index = 0; index < THREADS; index++) {
        uint64_t instructions = slot_instructions(map, index);
        unsigned level = load_level(map, instructions);
        if (index % SLOTS == 0) buffer_printf(map->html, "\n<tr><th>unit %u", index / SLOTS);
        buffer_printf(map->html, "<td class=h%u><span%s>%s</span>", level,
                      level > LEVELS * 5 / 8 ? " class=dark" : "",
                      level ? figure_short(instructions).text : "");
    }
    buffer_printf(map->html, "</table><div class=legends>");
    write_load_legend(map, "Share of the unit's ticks", 1);
    buffer_printf(map->html, "</div>");
}

// A small network

static Point centre_of(const Map *map, uint32_t index) {
    uint32_t row = index / map->columns;
    Point at = {index % map->columns, row};
    if (map->layout) at = (Point){1.4 * map->layout->at[index].x, 1.4 * map->layout->at[index].y};
    return (Point){PITCH * (at.x + 0.6), PITCH * (at.y + 0.6)};
}

// How many of the processor's lower links lead to the same neighbour.
static unsigned parallel_links(const Map *map, uint32_t index, unsigned link) {
    unsigned count = 0;
    for (unsigned other = 0; other < link; other++)
        count += topology_peer(map->topology, index, other) / LINKS ==
                 topology_peer(map->topology, index, link) / LINKS;
    return count;
}

// Each direction has its own lane, and keeps to the right. A link that wraps round is a stub.
static void draw_link(const Map *map, uint32_t index, unsigned link) {
    static const Point compass[LINKS] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    LinkEnd peer = topology_peer(map->topology, index, link);
    if (peer == NO_LINK_END) return;
    Point from = centre_of(map, index), to = centre_of(map, peer / LINKS), way = compass[link];
    if (peer / LINKS == index || (!map->layout && (to.x - from.x) * way.x + (to.y - from.y) * way.y <= 0))
        to = (Point){from.x + way.x * PITCH / 2, from.y + way.y * PITCH / 2};
    way = direction_between(from, to);
    double aside = 7 + (map->layout && peer / LINKS != index ? 12 * parallel_links(map, index, link) : 0);
    uint64_t tokens = map->census->traffic[index].tokens[link];
    unsigned level = traffic_level(map, tokens);
    buffer_printf(map->html,
                  "<path class=t%u stroke-width=%.1f d='M%.0f %.0fl%.0f %.0f'>"
                  "<title>%u &rarr; %u by link %u: %s tokens</title></path>\n",
                  level, 2 + level * 0.55, from.x - way.y * aside, from.y + way.x * aside, to.x - from.x,
                  to.y - from.y, index, peer / LINKS, link, figure_exact(tokens).text);
}

static void draw_processor(const Map *map, uint32_t index) {
    const Traffic *traffic = &map->census->traffic[index];
    Point at = centre_of(map, index);
    uint64_t instructions = census_instructions(map->census, index);
    buffer_printf(
        map->html,
        "<g transform='translate(%.0f %.0f)'><title>processor %u: %s instructions, %s load%s</title>"
        "<rect class='chip%s' x=-30 y=-30 width=60 height=60 rx=8 />",
        at.x, at.y, index, figure_exact(instructions).text, load_of(map, instructions, UNITS).text,
        traffic->has_faulted ? ", faults" : "", traffic->has_faulted ? " faulted" : "");
    for (unsigned unit = 0; unit < UNITS; unit++)
        buffer_printf(map->html, "<rect class=h%u x=%d y=%d width=%d height=%d rx=4 />",
                      load_level(map, traffic->instructions[unit]), unit % 2 ? 1 : -1 - UNIT_SIZE,
                      unit / 2 ? 1 : -1 - UNIT_SIZE, UNIT_SIZE, UNIT_SIZE);
    if (map->count <= MAX_NUMBERED) buffer_printf(map->html, "<circle r=10 /><text y=3.6>%u</text>", index);
    buffer_printf(map->html, "</g>\n");
}

static void draw_network(Map *map) {
    for (const Traffic *at = map->census->traffic; at < map->census->traffic + map->count; at++) {
        for (unsigned unit = 0; unit < UNITS; unit++)
            map->most_instructions = later(map->most_instructions, at->instructions[unit]);
        for (unsigned link = 0; link < LINKS; link++)
            map->most_tokens = later(map->most_tokens, at->tokens[link]);
    }
    Point size = {0, 0};
    for (uint32_t index = 0; index < map->count; index++) {
        Point at = centre_of(map, index);
        size = (Point){at.x > size.x ? at.x : size.x, at.y > size.y ? at.y : size.y};
    }
    size = (Point){size.x + 0.6 * PITCH, size.y + 0.6 * PITCH};
    buffer_printf(
        map->html,
        "<h2>Load and traffic</h2><svg class=network viewBox='0 0 %.0f %.0f' style='max-width:%.0fpx' "
        "role=img aria-label='Heat map of the network'>\n",
        size.x, size.y, 1.5 * size.x);
    for (uint32_t end = 0; end < map->count * LINKS; end++) draw_link(map, end / LINKS, end % LINKS);
    for (uint32_t index = 0; index < map->count; index++) draw_processor(map, index);
    buffer_printf(map->html, "</svg><div class=legends>");
    write_load_legend(map, "Load of each unit", 1);
    write_traffic_legend(map, "Tokens each way, keeping right");
    buffer_printf(map->html, "</div>");
}

static void lay_out_and_draw(Map *map) {
    map->layout = layout_new(map->count);
    map->html->failed |= !map->layout;
    if (!map->layout) return;
    for (uint32_t end = 0; end < map->count * LINKS; end++) {
        LinkEnd peer = topology_peer(map->topology, end / LINKS, end % LINKS);
        if (peer != NO_LINK_END) layout_join(map->layout, end / LINKS, peer / LINKS);
    }
    layout_solve(map->layout);
    draw_network(map);
    free(map->layout);
}

// A large network

typedef struct Peak {
    uint64_t value;
    uint32_t processor;
} Peak;

// A field cut into cells of `across` by `down` processors.
typedef struct Cells {
    uint32_t across, down, columns, rows;
    bool of_links;
} Cells;

static uint32_t divide_up(uint32_t number, uint32_t by) {
    return (number + by - 1) / by;
}

static Cells cut_into_cells(const Map *map, uint32_t most_a_side, bool of_links) {
    uint32_t across = divide_up(map->columns, most_a_side), down = divide_up(map->rows, most_a_side);
    return (Cells){across, down, divide_up(map->columns, across), divide_up(map->rows, down), of_links};
}

static uint64_t value_of(const Map *map, uint32_t index, bool of_links) {
    if (!of_links) return census_has_worked(map->census, index) ? census_instructions(map->census, index) : 0;
    uint64_t most = 0;
    for (unsigned link = 0; link < LINKS; link++)
        most = later(most, map->census->traffic[index].tokens[link]);
    return most;
}

static Peak peak_of(const Map *map, Cells cells, uint32_t column, uint32_t row) {
    Peak peak = {0};
    for (uint32_t y = row * cells.down; y < earlier((row + 1) * cells.down, map->rows); y++)
        for (uint32_t x = column * cells.across; x < earlier((column + 1) * cells.across, map->columns);
             x++) {
            uint32_t index = y * map->columns + x;
            uint64_t value = index < map->count ? value_of(map, index, cells.of_links) : 0;
            if (value > peak.value) peak = (Peak){value, index};
        }
    return peak;
}

static unsigned cell_level(const Map *map, Cells cells, uint32_t column, uint32_t row) {
    return (cells.of_links ? traffic_level : load_level)(map, peak_of(map, cells, column, row).value);
}

// One path for each colour, with a stroke for each run of dots.
static void draw_dots(const Map *map, Cells cells) {
    Buffer paths[LEVELS + 1] = {0};
    for (uint32_t row = 0; row < cells.rows; row++)
        for (uint32_t column = 0, end; column < cells.columns; column = end) {
            unsigned level = cell_level(map, cells, column, row);
            for (end = column + 1; end < cells.columns && cell_level(map, cells, end, row) == level;) end++;
            buffer_printf(&paths[level], "M%u %uh%u", column, row, end - column);
        }
    buffer_printf(map->html, "<g transform='scale(%u %u) translate(0 .5)'>", cells.across, cells.down);
    for (unsigned level = 0; level <= LEVELS; level++) {
        buffer_printf(map->html, "<path class=%c%u d='%s'/>\n", cells.of_links ? 't' : 'h', level,
                      buffer_text(&paths[level]));
        map->html->failed |= paths[level].failed;
        buffer_free(&paths[level]);
    }
    buffer_printf(map->html, "</g>");
}

static void draw_patches(const Map *map, Cells cells) {
    for (uint32_t cell = 0; cell < cells.columns * cells.rows; cell++) {
        uint32_t column = cell % cells.columns, row = cell / cells.columns;
        Peak peak = peak_of(map, cells, column, row);
        if (!peak.value) continue;
        buffer_printf(
            map->html,
            "<rect x=%u y=%u width=%u height=%u><title>busiest here: processor %u (column %u, row %u), "
            "%s %s</title></rect>\n",
            column * cells.across, row * cells.down, cells.across, cells.down, peak.processor,
            peak.processor % map->columns, peak.processor / map->columns, figure_exact(peak.value).text,
            cells.of_links ? "tokens into one link" : "instructions");
    }
}

static void draw_field(const Map *map, bool of_links) {
    // A long thin network is stretched, so that it can be seen.
    uint32_t width = (uint32_t)later(map->columns, map->rows / 2),
             height = (uint32_t)later(map->rows, map->columns / 8);
    buffer_printf(map->html,
                  "<div><div class=pane style='aspect-ratio:%u/%u'><svg class=field viewBox='0 0 %u %u' "
                  "preserveAspectRatio=none role=img aria-label='Heat map of %s'>",
                  width, height, map->columns, map->rows, of_links ? "link traffic" : "processor load");
    draw_dots(map, cut_into_cells(map, MAX_FIELD_SIDE, of_links));
    draw_patches(map, cut_into_cells(map, PATCHES_A_SIDE, of_links));
    buffer_printf(map->html, "</svg></div>");
    if (of_links)
        write_traffic_legend(map, "Tokens into its busiest link");
    else
        write_load_legend(map, "Load of each processor", UNITS);
    buffer_printf(map->html, "</div>");
}

static void draw_fields(Map *map) {
    for (uint32_t index = 0; index < map->count; index++) {
        map->most_instructions = later(map->most_instructions, value_of(map, index, false));
        map->most_tokens = later(map->most_tokens, value_of(map, index, true));
    }
    buffer_printf(map->html, "<input type=checkbox id=zoom><label for=zoom>magnify</label>"
                             "<h2>Load and traffic</h2><div class=fields>");
    draw_field(map, false);
    draw_field(map, true);
    Cells dots = cut_into_cells(map, MAX_FIELD_SIDE, false);
    buffer_printf(map->html, "</div><p class=note>Processors by index, %s to a row. ",
                  figure_exact(map->columns).text);
    if (dots.across * dots.down > 1)
        buffer_printf(map->html, "A dot shows the busiest of %u&times;%u. ", dots.across, dots.down);
    buffer_printf(map->html, "Point at a place for its figures.</p>");
}

void section_map(const Report *report, Buffer *html) {
    const Scope *scope = &report->census->scope;
    Map map = {report->census, scope->topology, html, .count = scope_processors(scope)};
    uint32_t width = scope->topology ? topology_width(scope->topology) : 0;
    map.columns = width ? width : (uint32_t)square_root(map.count);
    map.rows = divide_up(map.count, map.columns);
    bool is_small =
        width ? width <= MAX_DRAWN_SIDE && map.rows <= MAX_DRAWN_SIDE : map.count <= MAX_LAYOUT_NODES;
    buffer_printf(html, "<section id=map%s>", is_small ? "" : " class=wide");
    if (map.count == 1)
        draw_slots(&map);
    else if (!is_small)
        draw_fields(&map);
    else
        (width ? draw_network : lay_out_and_draw)(&map);
    buffer_printf(html, "</section>");
}
