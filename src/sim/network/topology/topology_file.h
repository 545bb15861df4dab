// Any network as a table of links, and the topology file that lists them (docs/networks.md).
#ifndef SIM_NETWORK_TOPOLOGY_TOPOLOGY_FILE_H
#define SIM_NETWORK_TOPOLOGY_TOPOLOGY_FILE_H

#include "sim/machine/switch/link.h"

enum { TOPOLOGY_FILE_VERSION = 1, MAX_TOPOLOGY_FILE_BYTES = 256 << 20 };

typedef struct LinkTable {
    LinkEnd *peers; // of each LinkEnd, or NO_LINK_END
    uint32_t count; // of processors
} LinkTable;

// Reads text that has been through text_decode; `name` is for messages.
bool topology_file_parse(const char *name, const char *text, LinkTable *link_table, Error *error);
bool topology_file_read(const char *path, LinkTable *link_table, Error *error);
void link_table_free(LinkTable *link_table);

#endif
