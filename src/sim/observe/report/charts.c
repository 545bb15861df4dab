// The sections that show how time was spent.
#include "sim/observe/part_names.h"
#include "sim/observe/report/sections.h"
#include "sim/observe/report/table.h"

enum { CHART_HEIGHT = 100 };

// Over time

static double rate_in(const ReportData *report_data, unsigned number, bool of_links) {
    uint64_t begin = report_data->periods.first_tick + ((uint64_t)number << report_data->periods.shift),
             end = earlier(begin + (UINT64_C(1) << report_data->periods.shift), report_data->end_tick);
    const Periods *periods = &report_data->periods;
    return share_of((double)(of_links ? periods->link_tokens : periods->instructions)[number],
                    (double)ranges_overlap(&report_data->scope.filter->ticks, begin, end));
}

static void draw_rates(const ReportData *report_data, Buffer *html, bool of_links) {
    unsigned count = (unsigned)((report_data->end_tick - 1 - report_data->periods.first_tick) >>
                                report_data->periods.shift) +
                     1;
    double most = 0;
    for (unsigned i = 0; i < count; i++)
        if (rate_in(report_data, i, of_links) > most) most = rate_in(report_data, i, of_links);
    buffer_printf(html,
                  "<div class=scale><b>%s a tick</b><span>peak %.*f</span></div>"
                  "<svg class='rates %s' viewBox='0 0 %u %d' preserveAspectRatio=none><path d='M0 %d",
                  of_links ? "Link tokens" : "Instructions", most < 100 ? 2 : 0, most,
                  of_links ? "t12" : "h12", count, CHART_HEIGHT, CHART_HEIGHT);
    for (unsigned i = 0; i < count; i++)
        buffer_printf(html, "V%.1fh1",
                      (double)CHART_HEIGHT * (1 - share_of(rate_in(report_data, i, of_links), most)));
    buffer_printf(html, "V%d'/></svg>", CHART_HEIGHT);
}

void section_activity(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    if (!report_data->ticks_watched) return;
    buffer_printf(html, "<section id=activity><h2>Over time</h2>");
    draw_rates(report_data, html, false);
    if (report_data->counters.link_tokens) draw_rates(report_data, html, true);
    buffer_printf(html, "<div class=scale><span>tick %s</span><span>%s</span></div></section>",
                  figure_exact(report_data->periods.first_tick).text,
                  figure_exact(report_data->end_tick).text);
}

// What threads did

static const char *const activity_names[ACTIVITIES] = {[ACTIVITY_EXECUTING] = "executing",
                                                       [ACTIVITY_READY] = "waiting for a turn",
                                                       [ACTIVITY_INPUT] = "blocked on input",
                                                       [ACTIVITY_OUTPUT] = "blocked on output",
                                                       [ACTIVITY_TIMER] = "sleeping"};

static double ticks_from(const uint64_t *ticks, ThreadActivity first) {
    double sum = 0;
    for (unsigned activity = first; activity < ACTIVITIES; activity++) sum += (double)ticks[activity];
    return sum;
}

static void draw_activities(Buffer *html, const uint64_t *ticks, double whole) {
    buffer_printf(html, "<div class=stack>");
    for (unsigned activity = ACTIVITY_EXECUTING; activity < ACTIVITIES; activity++)
        buffer_printf(html, "<i class=p%u style='width:%.2f%%' title='%s: %s ticks'></i>", activity,
                      100 * share_of((double)ticks[activity], whole), activity_names[activity],
                      figure_exact(ticks[activity]).text);
    buffer_printf(html, "</div>");
}

void section_time(const Report *report, Buffer *html) {
    const uint64_t *ticks = report->report_data->times.ticks;
    double whole = ticks_from(ticks, ACTIVITY_EXECUTING);
    buffer_printf(html, "<section id=time><h2>How threads spent their time</h2>");
    draw_activities(html, ticks, whole);
    buffer_printf(html, "<table>");
    for (unsigned activity = ACTIVITY_EXECUTING; activity < ACTIVITIES; activity++)
        buffer_printf(html, "\n<tr><td class=name><i class='key p%u'></i>%s<td>%s ticks<td>%s", activity,
                      activity_names[activity], figure_short(ticks[activity]).text,
                      figure_percent((double)ticks[activity], whole).text);
    buffer_printf(html, "</table></section>");
}

void section_threads(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    if (scope_processors(&report_data->scope) > 1) return;
    table_begin(html, "threads", "Threads", "thread<th class=long>time<th>blocked");
    unsigned rows = 0;
    for (unsigned index = 0; index < THREADS; index++) {
        const ThreadTimes *times = &report_data->threads[index];
        double lifetime = ticks_from(times->ticks, ACTIVITY_EXECUTING);
        if (lifetime == 0) continue;
        buffer_printf(html, "\n<tr><td class=name>%s<td>", name_thread(index).text);
        draw_activities(html, times->ticks, (double)report_data->ticks_watched);
        buffer_printf(html, "<td>%s",
                      figure_percent(ticks_from(times->ticks, ACTIVITY_INPUT), lifetime).text);
        rows++;
    }
    table_end(html, rows);
}
