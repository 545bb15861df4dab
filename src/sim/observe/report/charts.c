// The sections that show how time was spent, and the league tables.
#include <stdlib.h>
#include <string.h>

#include "sim/observe/escape.h"
#include "sim/observe/part_names.h"
#include "sim/observe/report/figures.h"
#include "sim/observe/report/sections.h"
#include "sim/observe/warnings.h"
#include "support/file.h"

enum { CHART_HEIGHT = 100 };

static void escape_and_free(Buffer *html, Buffer *text) {
    escape_html(html, buffer_text(text));
    buffer_free(text);
}

// Activity

static double rate_in(const Census *census, unsigned number, bool of_links) {
    uint64_t begin = census->first_tick + ((uint64_t)number << census->period_shift),
             end = earlier(begin + (UINT64_C(1) << census->period_shift), census->end_tick);
    const Period *period = &census->periods[number];
    return share_of((double)(of_links ? period->link_tokens : period->instructions),
                    (double)ranges_overlap(&census->scope.filter->ticks, begin, end));
}

static void draw_rates(const Census *census, Buffer *html, bool of_links) {
    unsigned count = (unsigned)((census->end_tick - 1 - census->first_tick) >> census->period_shift) + 1;
    double most = 0;
    for (unsigned i = 0; i < count; i++)
        if (rate_in(census, i, of_links) > most) most = rate_in(census, i, of_links);
    buffer_printf(html,
                  "<div class=scale><b>%s a tick</b><span>peak %.*f</span></div>"
                  "<svg class='rates %s' viewBox='0 0 %u %d' preserveAspectRatio=none><path d='M0 %d",
                  of_links ? "Link tokens" : "Instructions", most < 100 ? 2 : 0, most,
                  of_links ? "t12" : "h12", count, CHART_HEIGHT, CHART_HEIGHT);
    for (unsigned i = 0; i < count; i++)
        buffer_printf(html, "V%.1fh1", CHART_HEIGHT * (1 - share_of(rate_in(census, i, of_links), most)));
    buffer_printf(html, "V%d'/></svg>", CHART_HEIGHT);
}

void section_activity(const Report *report, Buffer *html) {
    const Census *census = report->census;
    if (!census->ticks_watched) return;
    buffer_printf(html, "<section id=activity><h2>Over time</h2>");
    draw_rates(census, html, false);
    if (census->link_tokens) draw_rates(census, html, true);
    buffer_printf(html, "<div class=scale><span>tick %s</span><span>%s</span></div></section>",
                  figure_exact(census->first_tick).text, figure_exact(census->end_tick).text);
}

// Pastimes

static const char *const pastime_names[PASTIMES] = {[PASTIME_EXECUTING] = "executing",
                                                    [PASTIME_READY] = "waiting for a turn",
                                                    [PASTIME_INPUT] = "blocked on input",
                                                    [PASTIME_OUTPUT] = "blocked on output",
                                                    [PASTIME_TIMER] = "sleeping"};

static double ticks_from(const uint64_t *ticks, Pastime first) {
    double sum = 0;
    for (unsigned pastime = first; pastime < PASTIMES; pastime++) sum += (double)ticks[pastime];
    return sum;
}

static void draw_pastimes(Buffer *html, const uint64_t *ticks, double whole) {
    buffer_printf(html, "<div class=stack>");
    for (unsigned pastime = PASTIME_EXECUTING; pastime < PASTIMES; pastime++)
        buffer_printf(html, "<i class=p%u style='width:%.2f%%' title='%s: %s ticks'></i>", pastime,
                      100 * share_of((double)ticks[pastime], whole), pastime_names[pastime],
                      figure_exact(ticks[pastime]).text);
    buffer_printf(html, "</div>");
}

void section_time(const Report *report, Buffer *html) {
    const uint64_t *ticks = report->census->ticks;
    double whole = ticks_from(ticks, PASTIME_EXECUTING);
    buffer_printf(html, "<section id=time><h2>How threads spent their time</h2>");
    draw_pastimes(html, ticks, whole);
    buffer_printf(html, "<table>");
    for (unsigned pastime = PASTIME_EXECUTING; pastime < PASTIMES; pastime++)
        buffer_printf(html, "\n<tr><td class=name><i class='key p%u'></i>%s<td>%s ticks<td>%s", pastime,
                      pastime_names[pastime], figure_short(ticks[pastime]).text,
                      figure_percent((double)ticks[pastime], whole).text);
    buffer_printf(html, "</table></section>");
}

// Tables

static void begin_table(Buffer *html, const char *id, const char *title, const char *heads) {
    buffer_printf(html, "<section id=%s><h2>%s</h2><table><tr><th class=name>%s", id, title, heads);
}

static void end_table(Buffer *html, unsigned rows) {
    buffer_printf(html, "</table>%s</section>", rows ? "" : "<p class=note>None.</p>");
}

// A bar, the value and its share of the whole.
static void write_standing(Buffer *html, const Podium *podium, unsigned place, const char *colour,
                           double whole) {
    double value = (double)podium->place[place].value;
    buffer_printf(html, "<td class=bar><i class=%s style='width:%.1f%%'></i><td title=%s>%s<td>%s", colour,
                  100 * value / (double)podium->place[0].value, figure_exact(podium->place[place].value).text,
                  figure_short(podium->place[place].value).text, figure_percent(value, whole).text);
}

static void write_code(Buffer *html, Buffer *name, Place place) {
    buffer_printf(html, "\n<tr><td class=name title='");
    escape_html(html, buffer_text(name));
    buffer_printf(html, " ");
    escape_html(html, place.file ? place.file : "");
    buffer_printf(html, "'><code>");
    escape_and_free(html, name);
    buffer_printf(html, "</code>");
    if (!place.file) return;
    buffer_printf(html, " <small>");
    escape_html(html, file_base_name(place.file));
    buffer_printf(html, ":%u</small>", place.line);
}

static Podium top_functions(const Profile *profile, Buffer *html) {
    Podium podium = {0};
    uint64_t *sums = calloc(profile->spots.count, sizeof *sums);
    html->failed |= !sums;
    if (!sums) return podium;
    for (Spot spot = 0; spot < profile->spots.count; spot++)
        sums[profile->costs[spot].function] += profile->costs[spot].instructions;
    for (Spot spot = 0; spot < profile->spots.count; spot++) podium_offer(&podium, spot, sums[spot]);
    free(sums);
    return podium;
}

static uint64_t cost_with_callees(const Profile *profile, Spot function) {
    const CallEdge *edges = profile->edges.data;
    uint64_t sum = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&profile->edges, CallEdge); i++)
        if (edges[i].function == function) sum += edges[i].instructions;
    return sum;
}

void section_functions(const Report *report, Buffer *html) {
    const Profile *profile = report->profile;
    Podium podium = top_functions(profile, html);
    begin_table(html, "functions", "Top functions",
                "function<th colspan=2>instructions<th>own<th>with calls");
    for (unsigned place = 0; place < podium.count; place++) {
        Spot function = podium.place[place].key;
        Buffer name = {0};
        spots_append_function(&name, &profile->spots, function);
        write_code(html, &name, spots_function_place(&profile->spots, function));
        write_standing(html, &podium, place, "h12", (double)profile->total);
        buffer_printf(
            html, "<td>%s",
            figure_percent((double)cost_with_callees(profile, function), (double)profile->total).text);
    }
    end_table(html, podium.count);
}

void section_blocked(const Report *report, Buffer *html) {
    const Census *census = report->census;
    Podium podium = {0};
    for (Spot spot = 0; spot < census->spots.count; spot++)
        podium_offer(&podium, spot, census->blocked[spot]);
    begin_table(html, "blocked", "Where threads were blocked", "place<th colspan=2>ticks<th>share");
    for (unsigned place = 0; place < podium.count; place++) {
        Location location = spots_locate(&census->spots, podium.place[place].key);
        Buffer name = {0};
        location_append_label(&name, &location);
        if (!name.size) buffer_printf(&name, "0x%04x", location.address);
        write_code(html, &name, location.place);
        write_standing(html, &podium, place, "p3", ticks_from(census->ticks, PASTIME_INPUT));
    }
    end_table(html, podium.count);
}

void section_links(const Report *report, Buffer *html) {
    const Census *census = report->census;
    const Topology *topology = census->scope.topology;
    if (!topology && !census->link_tokens) return;
    Podium podium = {0};
    for (LinkEnd end = 0; end < scope_processors(&census->scope) * LINKS; end++)
        podium_offer(&podium, end, census->traffic[end / LINKS].tokens[end % LINKS]);
    begin_table(html, "links", "Busiest links", "processors<th colspan=2>tokens<th>in use");
    for (unsigned place = 0; place < podium.count; place++) {
        LinkEnd end = podium.place[place].key;
        buffer_printf(html, "\n<tr><td class=name>");
        if (topology)
            buffer_printf(html, "%u &rarr; %u ", end / LINKS,
                          topology_peer(topology, end / LINKS, end % LINKS) / LINKS);
        buffer_printf(html, "<small>link %u</small>", end % LINKS);
        write_standing(html, &podium, place, "t12", (double)census->ticks_watched);
    }
    end_table(html, podium.count);
}

void section_processors(const Report *report, Buffer *html) {
    const Census *census = report->census;
    uint32_t count = scope_processors(&census->scope);
    if (count == 1) return;
    Podium podium = {0};
    for (uint32_t index = 0; index < count; index++)
        if (census_has_worked(census, index))
            podium_offer(&podium, index, census_instructions(census, index));
    begin_table(html, "processors", "Busiest processors", "processor<th colspan=2>instructions<th>load");
    for (unsigned place = 0; place < podium.count; place++) {
        buffer_printf(html, "\n<tr><td class=name>%u", podium.place[place].key);
        write_standing(html, &podium, place, "h12", (double)census->ticks_watched * UNITS);
    }
    end_table(html, podium.count);
}

void section_threads(const Report *report, Buffer *html) {
    const Census *census = report->census;
    if (scope_processors(&census->scope) > 1) return;
    begin_table(html, "threads", "Threads", "thread<th class=long>time<th>blocked");
    unsigned rows = 0;
    for (unsigned index = 0; index < THREADS; index++) {
        const ThreadTimes *times = roster_find(&census->threads, 0, index);
        if (!times) continue;
        double lifetime = ticks_from(times->ticks, PASTIME_EXECUTING);
        if (lifetime == 0) continue;
        buffer_printf(html, "\n<tr><td class=name>%s<td>", name_thread(index).text);
        draw_pastimes(html, times->ticks, (double)census->ticks_watched);
        buffer_printf(html, "<td>%s", figure_percent(ticks_from(times->ticks, PASTIME_INPUT), lifetime).text);
        rows++;
    }
    end_table(html, rows);
}

void section_faults(const Report *report, Buffer *html) {
    const Census *census = report->census;
    if (!census->faults) return;
    uint64_t left = census->faults;
    begin_table(html, "faults", "Faults", "cause and place<th>first in<th>at tick<th>times");
    for (const FaultKind *kind = census->fault_kinds; kind < census->fault_kinds + census->fault_kind_count;
         kind++) {
        Buffer text = {0};
        notices_append_fault(&text, census->scope.atlas, kind->cause, kind->site);
        buffer_printf(html, "\n<tr><td class=prose>");
        escape_and_free(html, &text);
        buffer_printf(html, "<td>%s<td>%s<td>%s",
                      name_within(kind->processor, census->scope.topology, name_thread(kind->thread)).text,
                      figure_exact(kind->tick).text, figure_exact(kind->count).text);
        left -= kind->count;
    }
    if (left)
        buffer_printf(html, "<tr><td class=prose>others, not shown<td><td><td>%s", figure_exact(left).text);
    end_table(html, census->fault_kind_count);
}
