// The heat map. A single processor is drawn thread by thread, and a small network unit by unit and link by
// link.
#include <stdlib.h>

#include "sim/observe/report/field.h"
#include "sim/observe/report/heat.h"
#include "sim/observe/report/layout.h"
#include "sim/observe/report/sections.h"

enum {
    MAX_DRAWN_SIDE = 24, // in links
    MAX_NUMBERED = 100,
    PITCH = 100, // between the processors of a grid
    UNIT_SIZE = 25,
};

typedef struct Map {
    const ReportData *report_data;
    const Topology *topology;
    Buffer *html;
    uint32_t count, columns;
    Heat load, traffic;
    Layout *layout; // NULL on a grid
} Map;

// One processor

static uint64_t slot_instructions(const Map *map, unsigned index) {
    return map->report_data->threads[index].instructions;
}

static void draw_slots(Map *map) {
    for (unsigned index = 0; index < THREADS; index++)
        heat_include(&map->load, slot_instructions(map, index));
    buffer_printf(map->html, "<h2>Instructions by thread</h2><table class=slots><tr><th>thread");
    for (unsigned slot = 0; slot < SLOTS; slot++) buffer_printf(map->html, "<th>%u", slot);
    for (unsigned index = 0; index < THREADS; index++) {
        uint64_t instructions = slot_instructions(map, index);
        unsigned level = heat_level(&map->load, instructions);
        if (index % SLOTS == 0) buffer_printf(map->html, "\n<tr><th>unit %u", index / SLOTS);
        buffer_printf(map->html, "<td class=h%u><span%s>%s</span>", level,
                      level > HEAT_LEVELS * 5 / 8 ? " class=dark" : "",
                      level ? figure_short(instructions).text : "");
    }
    buffer_printf(map->html, "</table><div class=legends>");
    heat_append_legend(&map->load, map->html, "Instructions");
    buffer_printf(map->html, "</div>");
}

// A small network

static Point centre_of(const Map *map, uint32_t index) {
    uint32_t row = index / map->columns;
    Point at = {index % map->columns, row};
    if (map->layout) at = (Point){1.2 * map->layout->at[index].x, 1.2 * map->layout->at[index].y};
    return (Point){(double)PITCH * (at.x + 0.6), (double)PITCH * (at.y + 0.6)};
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
        to = (Point){from.x + way.x * (double)PITCH / 2, from.y + way.y * (double)PITCH / 2};
    way = direction_between(from, to);
    double aside = 7 + (map->layout && peer / LINKS != index ? 12 * parallel_links(map, index, link) : 0);
    uint64_t tokens = report_data_processor(map->report_data, index)->links[link].tokens;
    unsigned level = heat_level(&map->traffic, tokens);
    buffer_printf(map->html,
                  "<path class=t%u stroke-width=%.1f d='M%.0f %.0fl%.0f %.0f'>"
                  "<title>%u &rarr; %u by link %u: %s tokens</title></path>\n",
                  level, 2 + level * 0.55, from.x - way.y * aside, from.y + way.x * aside, to.x - from.x,
                  to.y - from.y, index, peer / LINKS, link, figure_exact(tokens).text);
}

static void draw_processor(const Map *map, uint32_t index) {
    const ProcessorTotals *totals = report_data_processor(map->report_data, index);
    Point at = centre_of(map, index);
    uint64_t instructions = report_data_instructions(map->report_data, index);
    buffer_printf(
        map->html,
        "<g transform='translate(%.0f %.0f)'><title>processor %u: %s instructions, %s load%s</title>"
        "<rect class='chip%s' x=-30 y=-30 width=60 height=60 rx=8 />",
        at.x, at.y, index, figure_exact(instructions).text,
        figure_percent((double)instructions, (double)map->report_data->ticks_watched * (double)UNITS).text,
        totals->has_faulted ? ", faults" : "", totals->has_faulted ? " faulted" : "");
    for (unsigned unit = 0; unit < UNITS; unit++)
        buffer_printf(map->html, "<rect class=h%u x=%d y=%d width=%d height=%d rx=4 />",
                      heat_level(&map->load, totals->units[unit].instructions), unit % 2 ? 1 : -1 - UNIT_SIZE,
                      unit / 2 ? 1 : -1 - UNIT_SIZE, UNIT_SIZE, UNIT_SIZE);
    if (map->count <= MAX_NUMBERED) buffer_printf(map->html, "<circle r=10 /><text y=3.6>%u</text>", index);
    buffer_printf(map->html, "</g>\n");
}

static void draw_network(Map *map) {
    for (uint32_t index = 0; index < map->count; index++) {
        const ProcessorTotals *at = report_data_processor(map->report_data, index);
        for (unsigned unit = 0; unit < UNITS; unit++) heat_include(&map->load, at->units[unit].instructions);
        for (unsigned link = 0; link < LINKS; link++) heat_include(&map->traffic, at->links[link].tokens);
    }
    Point size = {0, 0};
    for (uint32_t index = 0; index < map->count; index++) {
        Point at = centre_of(map, index);
        size = (Point){at.x > size.x ? at.x : size.x, at.y > size.y ? at.y : size.y};
    }
    size = (Point){size.x + 0.6 * (double)PITCH, size.y + 0.6 * (double)PITCH};
    buffer_printf(
        map->html,
        "<h2>Load and traffic</h2><svg class=network viewBox='0 0 %.0f %.0f' style='max-width:%.0fpx' "
        "role=img aria-label='Heat map of the network'>\n",
        size.x, size.y, 1.5 * size.x);
    for (uint32_t end = 0; end < map->count * LINKS; end++) draw_link(map, end / LINKS, end % LINKS);
    for (uint32_t index = 0; index < map->count; index++) draw_processor(map, index);
    buffer_printf(map->html, "</svg><div class=legends>");
    heat_append_legend(&map->load, map->html, "Instructions of each unit");
    heat_append_legend(&map->traffic, map->html, "Tokens each way, keeping right");
    buffer_printf(map->html, "</div>");
}

static Layout *lay_out(const Map *map) {
    Layout *layout = layout_new(map->count);
    if (!layout) return NULL;
    for (LinkEnd end = 0; end < map->count * LINKS; end++) {
        LinkEnd peer = topology_peer(map->topology, end / LINKS, end % LINKS);
        if (peer != NO_LINK_END) layout_join(layout, end / LINKS, peer / LINKS);
    }
    layout_solve(layout);
    return layout;
}

static bool is_small(const Map *map) {
    if (map->layout)
        return map->layout->size.x < (double)MAX_DRAWN_SIDE && map->layout->size.y < (double)MAX_DRAWN_SIDE;
    return topology_width(map->topology) && map->columns <= MAX_DRAWN_SIDE &&
           map->count / map->columns <= MAX_DRAWN_SIDE;
}

void section_map(const Report *report, Buffer *html) {
    const ObservationScope *scope = &report->report_data->scope;
    Map map = {report->report_data,
               scope->topology,
               html,
               scope_processors(scope),
               .load = {.ramp = RAMP_LOAD},
               .traffic = {.ramp = RAMP_TRAFFIC}};
    uint32_t width = scope->topology ? topology_width(scope->topology) : 1;
    map.columns = width ? width : (uint32_t)square_root(map.count);
    if (!width && map.count <= MAX_LAYOUT_NODES) map.layout = lay_out(&map);
    buffer_printf(html, "<section id=map%s>", map.count == 1 || is_small(&map) ? "" : " class=wide");
    if (map.count == 1)
        draw_slots(&map);
    else if (is_small(&map))
        draw_network(&map);
    else
        fields_append(map.report_data, map.columns, html);
    buffer_printf(html, "</section>");
    free(map.layout);
}
