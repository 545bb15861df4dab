// The figures of a run as CSV files, which docs/tables.md describes.
#ifndef SIM_OBSERVE_FORMATS_TABLES_H
#define SIM_OBSERVE_FORMATS_TABLES_H

#include <limits.h>

#include "sim/observe/record/report_data.h"

enum { TABLES_VERSION = 1, TABLE_COUNT = 5 };

typedef struct Table {
    const char *file_name, *header;
    void (*append_rows)(const ReportData *data, Buffer *text);
} Table;

extern const Table tables[TABLE_COUNT];

// One that is too long is cut to a length that the host still refuses.
typedef struct TablePath {
    char text[PATH_MAX + 1];
} TablePath;

TablePath table_path(const char *directory, size_t number);

#endif
