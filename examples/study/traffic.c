/* Synthetic traffic, for nopsim --boot units on any network. It never ends, so give --max-ticks.
 *
 *     traffic LOAD [SHARE HOT]
 *
 * Each processor offers LOAD tokens in 1,000 ticks, in messages to other processors chosen at random. SHARE
 * percent of them go to the processor with the index HOT instead. One thread can neither send nor receive a
 * token every tick, so two units send and two receive. */
#include <nop.h>
#include <stdlib.h>

enum { WORDS = 31, TOKENS = WORDS + 1, SENDERS = 2, PORT = 1 };

static uint32_t state;

/* A linear congruential generator, of which only the upper bits are good. */
static uint32_t random_below(uint32_t limit) {
    state = state * 1664525 + 1013904223;
    return (state >> 12) % limit;
}

static void receive_for_ever(void) {
    for (;;) {
#pragma clang loop unroll(full)
        for (int word = 0; word < WORDS; word++) __nop_in(PORT);
        __nop_inmore(PORT);
    }
}

static void send_message(uint32_t processor) {
    int unit = SENDERS + (int)random_below(NOP_UNITS - SENDERS);
    nop_connect(PORT, nop_address_of(NOP_FIRST_PROCESSOR + (int)processor, unit, 0, PORT));
#pragma clang loop unroll(full)
    for (int word = 0; word < WORDS; word++) nop_send(PORT, 0);
    nop_end(PORT);
}

/* The times at which messages are due do not depend on the network: a sender that is late does not sleep. */
static void send_for_ever(nop_network network, uint32_t load, uint32_t share, uint32_t hot) {
    uint32_t self = (uint32_t)network.id - NOP_FIRST_PROCESSOR, count = (uint32_t)network.processors;
    uint32_t mean_gap = SENDERS * TOKENS * 1000 / load;
    if (self == hot) share = 0;
    for (nop_word due = nop_now();;) {
        uint32_t other = random_below(100) < share ? hot : (self + 1 + random_below(count - 1)) % count;
        due += random_below(2 * mean_gap + 1);
        int32_t early = (int32_t)(due - nop_now());
        if (early > 0) nop_sleep(early);
        send_message(other);
    }
}

int main(int argc, char **argv) {
    nop_network network = nop_query();
    uint32_t numbers[3] = {0, 0, 0};
    for (int i = 1; i < argc && i <= 3; i++) numbers[i - 1] = (uint32_t)atoi(argv[i]);
    if (numbers[0] == 0 || network.processors < 2) return 2;
    if (nop_unit_of(nop_self(0)) >= SENDERS) receive_for_ever();
    state = nop_self(0) * 0x9E3779B1;
    state ^= state >> 15;
    send_for_ever(network, numbers[0], numbers[1], numbers[2]);
}
