#include "sim/observe/report/figures.h"

#include <inttypes.h>
#include <stdio.h>

Figure figure_exact(uint64_t number) {
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRIu64, number);
    Figure figure = {""};
    for (int from = 0, to = 0; from < count; from++) {
        if (from && (count - from) % 3 == 0) figure.text[to++] = ',';
        figure.text[to++] = digits[from];
    }
    return figure;
}

Figure figure_short(uint64_t number) {
    if (number < 100000) return figure_exact(number);
    const char *prefix = "kMGTPE";
    double value = (double)number / 1000;
    for (; value >= 999.5; prefix++) value /= 1000;
    Figure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f %c", value < 9.995 ? 2 : value < 99.95, value, *prefix);
    return figure;
}

Figure figure_percent(double part, double whole) {
    double percent = 100 * share_of(part, whole);
    Figure figure = {"&lt;0.1%"};
    if (part == 0 || percent >= 0.05) snprintf(figure.text, sizeof figure.text, "%.1f%%", percent);
    return figure;
}

void top_list_offer(TopList *top_list, uint32_t key, uint64_t value) {
    if (value <= top_list->place[TOP_LIST_SIZE - 1].value) return;
    if (top_list->count < TOP_LIST_SIZE) top_list->count++;
    unsigned at = top_list->count - 1;
    for (; at && top_list->place[at - 1].value < value; at--) top_list->place[at] = top_list->place[at - 1];
    top_list->place[at].key = key;
    top_list->place[at].value = value;
}
