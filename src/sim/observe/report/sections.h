// The parts of the page. Each fills the place in page.html that has its name.
#ifndef SIM_OBSERVE_REPORT_SECTIONS_H
#define SIM_OBSERVE_REPORT_SECTIONS_H

#include "sim/observe/report/report.h"

typedef void Section(const Report *report, Buffer *html);

Section section_deadlock, section_map, section_activity, section_time, section_functions, section_blocked,
    section_links, section_processors, section_threads, section_faults, section_phases, section_mpi,
    section_senders, section_receivers;

// Made from page.html and page.css by the build.
extern const unsigned char report_page_html[], report_page_css[];

#endif
