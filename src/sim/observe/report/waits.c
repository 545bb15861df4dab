// The wait graph of a deadlock: a drawing of each of its most telling components, and the report in words.
#include <stdlib.h>

#include "sim/observe/deadlock/deadlock.h"
#include "sim/observe/deadlock/mpi_text.h"
#include "sim/observe/deadlock/wait_text.h"
#include "sim/observe/formats/escape.h"
#include "sim/observe/report/figures.h"
#include "sim/observe/report/layout.h"
#include "sim/observe/report/sections.h"

enum {
    MOST_DRAWINGS = 3,
    MOST_MEMBERS = 10,
    MOST_BOXES = 20,
    MOST_ARROWS_IN = 3,
    LONGEST_CAPTION = 20,
    HALF_WIDTH = 68, // of a box
    HALF_HEIGHT = 20,
    PITCH_ACROSS = 200,
    PITCH_DOWN = 110,
    MARGIN = 30,
    NO_BOX = MOST_BOXES,
};

typedef struct Box {
    uint32_t node;   // NO_WAITER for the members of a long cycle that are left out
    unsigned target; // a box
    unsigned arrows_in;
} Box;

typedef struct Drawing {
    const WaitGraph *graph;
    const Symbolizer *symbolizer;
    const Component *component;
    Buffer *html;
    Box boxes[MOST_BOXES];
    unsigned count;
    Layout *layout;
} Drawing;

// Choosing

static void choose_members(Drawing *drawing) {
    uint32_t members = drawing->component->members, node = drawing->component->first;
    drawing->count = (unsigned)earlier(later(members, 1), MOST_MEMBERS);
    for (unsigned box = 0; box < drawing->count; box++) {
        drawing->boxes[box] = (Box){node, members ? (box + 1) % drawing->count : NO_BOX, 0};
        node = wait_graph_node(drawing->graph, node)->next_actor;
    }
    if (members > MOST_MEMBERS) drawing->boxes[MOST_MEMBERS - 1].node = NO_WAITER;
}

// Adds the actors that wait for those in the boxes from `first` on.
static void choose_followers(Drawing *drawing, unsigned first) {
    unsigned end = drawing->count;
    for (uint32_t node = 0; node < wait_graph_size(drawing->graph) && drawing->count < MOST_BOXES; node++) {
        const Waiter *waiter = wait_graph_node(drawing->graph, node);
        if (!waiter->is_actor || waiter->in_component) continue;
        for (unsigned box = first; box < end; box++) {
            if (drawing->boxes[box].node != waiter->next_actor ||
                drawing->boxes[box].arrows_in == MOST_ARROWS_IN)
                continue;
            drawing->boxes[box].arrows_in++;
            drawing->boxes[drawing->count++] = (Box){node, box, 0};
        }
    }
}

// Drawing

static Point centre_of(const Drawing *drawing, unsigned box) {
    Point at = drawing->layout->at[box];
    return (Point){MARGIN + HALF_WIDTH + at.x * (double)PITCH_ACROSS,
                   MARGIN + HALF_HEIGHT + at.y * (double)PITCH_DOWN};
}

// Where the line from the centre of a box towards a point leaves it.
static Point edge_towards(Point centre, Point to) {
    Point way = direction_between(centre, to);
    double across = (way.x < 0 ? -way.x : way.x) / (HALF_WIDTH + 3),
           down = (way.y < 0 ? -way.y : way.y) / (HALF_HEIGHT + 3),
           length = 1 / (across > down ? across : down);
    return (Point){centre.x + way.x * length, centre.y + way.y * length};
}

static void draw_arrow(const Drawing *drawing, unsigned number) {
    const Box *box = &drawing->boxes[number];
    if (box->target == NO_BOX) return;
    const Waiter *waiter = box->node == NO_WAITER ? NULL : wait_graph_node(drawing->graph, box->node);
    buffer_printf(drawing->html, "<path class='arrow%s%s' ", !waiter || waiter->in_component ? " knot" : "",
                  (waiter ? waiter_has_hint(waiter) : drawing->component->has_hints) ? " hint" : "");
    Point from = centre_of(drawing, number), to = centre_of(drawing, box->target),
          way = direction_between(from, to);
    if (box->target == number) {
        buffer_printf(drawing->html, "d='M%.0f %.0fc0 -34 40 -34 40 -3'/>\n", from.x - 20,
                      from.y - (double)HALF_HEIGHT);
        return;
    }
    double bend = drawing->boxes[box->target].target == number ? 22 : 0;
    Point middle = {(from.x + to.x) / 2 - way.y * bend, (from.y + to.y) / 2 + way.x * bend};
    from = edge_towards(from, middle);
    to = edge_towards(to, middle);
    buffer_printf(drawing->html, "d='M%.0f %.0fQ%.0f %.0f %.0f %.0f'/>\n", from.x, from.y, middle.x, middle.y,
                  to.x, to.y);
}

static void write_captions(const Drawing *drawing, const Waiter *waiter) {
    Buffer *html = drawing->html, caption = {0};
    unsigned number = waiter->part.number;
    buffer_printf(html, "<text y=-3>");
    const MpiRank *rank = wait_graph_rank_of(drawing->graph, waiter);
    if (drawing->graph->in_network && !rank) buffer_printf(html, "p%u ", waiter->part.processor);
    if (rank) {
        buffer_printf(html, "rank %u", rank->number);
        buffer_printf(&caption, "%s",
                      rank->standing == RANK_FINISHED ? "finished" : mpi_call_name(rank->call));
    } else if (waiter_is_thread(waiter)) {
        buffer_printf(html, drawing->graph->in_network ? "u%u t%u" : "unit %u thread %u", number / SLOTS,
                      number % SLOTS);
        wait_append_function(&caption, drawing->symbolizer, waiter);
    } else {
        buffer_printf(html, "sender");
        buffer_printf(&caption, "%s", name_sender(number - PART_SENDER).text);
    }
    bool is_long = caption.size > LONGEST_CAPTION;
    if (is_long) caption.size = LONGEST_CAPTION - 1;
    while (is_long && caption.size && (((const char *)caption.data)[caption.size] & 0xC0) == 0x80)
        caption.size--;
    buffer_printf(html, "</text><text class=caption y=12>");
    escape_html(html, buffer_text(&caption));
    buffer_printf(html, "%s</text>", is_long ? "&hellip;" : "");
    buffer_free(&caption);
}

static void draw_box(const Drawing *drawing, unsigned number) {
    Buffer *html = drawing->html, words = {0};
    uint32_t node = drawing->boxes[number].node;
    const Waiter *waiter = node == NO_WAITER ? NULL : wait_graph_node(drawing->graph, node);
    Point at = centre_of(drawing, number);
    buffer_printf(
        html, "<g class='box%s' transform='translate(%.0f %.0f)'><rect x=%d y=%d width=%d height=%d rx=8 />",
        waiter && waiter->in_component ? " knot" : "", at.x, at.y, -HALF_WIDTH, -HALF_HEIGHT, 2 * HALF_WIDTH,
        2 * HALF_HEIGHT);
    if (waiter) {
        write_captions(drawing, waiter);
        wait_append_actor(&words, drawing->graph, drawing->symbolizer, node, true);
        buffer_printf(html, "<title>");
        escape_html(html, buffer_text(&words));
        buffer_printf(html, "</title>");
    } else {
        buffer_printf(html, "<text y=4>%s more</text>",
                      figure_exact(drawing->component->members - MOST_MEMBERS + 1).text);
    }
    buffer_printf(html, "</g>\n");
    buffer_free(&words);
}

static void draw_component(Drawing *drawing) {
    choose_members(drawing);
    for (unsigned first = 0, end; first < drawing->count; first = end) {
        end = drawing->count;
        choose_followers(drawing, first);
    }
    Buffer *html = drawing->html;
    drawing->layout = layout_new(drawing->count);
    html->failed |= !drawing->layout;
    if (!drawing->layout) return;
    for (unsigned box = 0; box < drawing->count; box++)
        if (drawing->boxes[box].target != NO_BOX)
            layout_join(drawing->layout, box, drawing->boxes[box].target);
    layout_solve(drawing->layout);
    Point size = {2 * (MARGIN + HALF_WIDTH) + drawing->layout->size.x * (double)PITCH_ACROSS,
                  2 * (MARGIN + HALF_HEIGHT) + drawing->layout->size.y * (double)PITCH_DOWN};
    buffer_printf(html, "<figure><figcaption>");
    wait_append_component_title(html, drawing->graph, drawing->component);
    buffer_printf(html, "</figcaption><svg class=waits width=%.0f viewBox='0 0 %.0f %.0f'>\n", size.x, size.x,
                  size.y);
    for (unsigned box = 0; box < drawing->count; box++) draw_arrow(drawing, box);
    for (unsigned box = 0; box < drawing->count; box++) draw_box(drawing, box);
    buffer_printf(html, "</svg></figure>");
    free(drawing->layout);
}

void section_deadlock(const Report *report, Buffer *html) {
    if (!report->deadlocked) return;
    const Symbolizer *symbolizer = report->report_data->scope.symbolizer;
    WaitGraph graph = wait_graph_of(report->network, symbolizer);
    buffer_printf(html, "<section id=deadlock class=wide><h2>Who waits for whom</h2><div class=knots>");
    bool has_telling_component = false;
    for (uint32_t number = 0, drawn = 0;
         number < BUFFER_COUNT(&graph.components, Component) && drawn < MOST_DRAWINGS; number++) {
        const Component *component = wait_graph_component(&graph, number);
        bool is_bystander =
            wait_graph_node(&graph, component->first)->state == WAITER_ENDED || has_telling_component;
        if (!component_is_telling(component) && is_bystander) continue;
        has_telling_component |= component_is_telling(component);
        draw_component(
            &(Drawing){.graph = &graph, .symbolizer = symbolizer, .component = component, .html = html});
        drawn++;
    }
    wait_graph_free(&graph);
    Buffer words = {0};
    deadlock_append_report(&words, report->network, symbolizer);
    buffer_printf(html, "</div><p class=note>A solid arrow is certain, a dashed one follows a hint. "
                        "Large graphs are drawn in part. Point at a box for its story.</p><pre>");
    escape_html(html, buffer_text(&words));
    buffer_printf(html, "</pre></section>");
    buffer_free(&words);
}
