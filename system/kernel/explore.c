// Finds the processors of a network that has no ids or routes, by a depth-first search in which only one of
// them acts at a time. Ids are given in the order of discovery, so each subtree has one interval of them, and
// all traffic follows the tree, which cannot deadlock. Nothing here depends on time.
//
// Nobody can ask whether a neighbour is still in its ROM, so every link is sent the kernel and then a probe:
// the sender's id and link. A processor that runs already drops the kernel, and answers along the tree.
// A new one cannot tell through which link it was booted. It sends the probe back through each, with that
// link's number, and the prober tells it which one arrived.
#include "ipc.h"

enum {
    LAST_ID = (1 << 22) - 1,
    // At most one word comes through each link, and a port holds four, so even a ROM never stalls an echo.
    ECHO_PORT = 1,
    FIRST_LINK_PORT = 2
};

static nop_address prober_of(nop_word probe) {
    return nop_unit((int)(probe / NOP_LINKS), 0);
}

void turn_away(nop_word probe) {
    nop_word id = probe / NOP_LINKS;
    if (id >= NOP_FIRST_PROCESSOR && id <= LAST_ID) ipc_send(prober_of(probe), DONE, 0, 0, 0, NULL, 0);
}

// Returns whether a message of that kind has come.
static bool receive(Kind kind, Message *message) {
    if (ipc_receive(message) != PROBE_SIZE) return message->kind == kind;
    turn_away(message->kind);
    return false;
}

// Through ipc.h, because the link may lead back to this very processor.
static void send_kernel(nop_address neighbour, nop_word probe) {
    ipc_begin(neighbour);
    ipc_word(__nop_child_entry());
    for (unsigned i = 0; i < __nop_image_words(); i++) ipc_word(__nop_image_word(i));
    ipc_end();
    ipc_word(probe);
    ipc_end();
}

// Returns the next unused id.
static int explore_link(int id, int link, int next_id) {
    nop_address neighbour = nop_unit(NOP_NEIGHBOUR(link), 0);
    nop_word probe = (nop_word)(id * NOP_LINKS + link);
    nop_set_route(next_id, LAST_ID, link);
    send_kernel(neighbour, probe);
    for (Message message;;) {
        if (ipc_has_message() || nop_select(1 << IPC_PORT | 1 << ECHO_PORT, NOP_FOREVER) == IPC_PORT) {
            if (receive(DONE, &message)) return message.value ? message.value : next_id;
            continue;
        }
        nop_word echo = nop_receive(ECHO_PORT);
        if (echo / NOP_LINKS == probe)
            ipc_send(neighbour, WELCOME, 0, (nop_word)next_id, (int)(echo % NOP_LINKS), NULL, 0);
    }
}

int explore(int id, int link_back) {
    nop_set_id(id);
    nop_set_route(NOP_FIRST_PROCESSOR, LAST_ID, link_back);
    int links = nop_query().links, next_id = id + 1;
    for (int link = 0; link < NOP_LINKS; link++)
        if (links >> link & 1 && link != link_back) next_id = explore_link(id, link, next_id);
    nop_set_route(next_id, LAST_ID, link_back);
    boot_own_processor(next_id);
    return next_id;
}

void join_network(nop_word probe) {
    int links = nop_query().links;
    for (int link = 0; link < NOP_LINKS; link++) {
        if (!(links >> link & 1)) continue;
        nop_connect(FIRST_LINK_PORT + link, nop_address_of(NOP_NEIGHBOUR(link), 0, 0, ECHO_PORT));
        nop_send(FIRST_LINK_PORT + link, probe * NOP_LINKS + (nop_word)link);
        nop_pause(FIRST_LINK_PORT + link); // END would need a place in the port too
    }
    Message welcome;
    while (!receive(WELCOME, &welcome)) continue;
    ipc_send(prober_of(probe), DONE, 0, 0, explore((int)welcome.id, welcome.value), NULL, 0);
    serve_unit();
}
