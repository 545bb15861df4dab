// The heat map of a large network: one field of dots for load, and one for traffic.
#ifndef SIM_OBSERVE_REPORT_FIELD_H
#define SIM_OBSERVE_REPORT_FIELD_H

#include "sim/observe/record/report_data.h"

// The inside of a section. The processors stand in rows of that length, by index.
void fields_append(const ReportData *report_data, uint32_t columns, Buffer *html);

#endif
