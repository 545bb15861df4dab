#include "sim/observe/report/heat.h"

#include "sim/observe/report/layout.h"

void heat_include(Heat *heat, uint64_t value) {
    if (value > heat->most) heat->most = value;
}

// A few links tend to carry most, and a linear scale would show only those.
unsigned heat_level(const Heat *heat, uint64_t value) {
    if (!value) return 0;
    double share = (double)value / (double)heat->most;
    if (heat->ramp == RAMP_TRAFFIC) share = square_root(share);
    return 1 + (unsigned)(share * 2 * (HEAT_LEVELS - 1) + 1) / 2;
}

void heat_append_legend(const Heat *heat, Buffer *html, const char *title) {
    uint64_t middle = heat->most / (heat->ramp == RAMP_TRAFFIC ? 4 : 2);
    buffer_printf(html, "<div class=legend><b>%s</b><div class=ramp>", title);
    for (unsigned level = 1; level <= HEAT_LEVELS; level++)
        buffer_printf(html, "<i class=%c%u></i>", heat->ramp, level);
    buffer_printf(html, "</div><div class=scale><span>0</span><span>%s</span><span>%s</span></div></div>",
                  figure_short(middle).text, figure_short(heat->most).text);
}
