// The part of network.h through which real time, input and other simulators reach the first processor.
#include "network/network.h"

uint64_t network_idle_ticks(const Network *network) {
    const Course *course = &network->course;
    return course->idle_until >= LAST_TICK ? NEVER : course->idle_owed + (course->idle_until - course->now);
}

void network_pass_time(Network *network, uint64_t ticks) {
    Course *course = &network->course;
    if (ticks > course->idle_owed)
        course->now += earlier(ticks - course->idle_owed, course->idle_until - course->now);
    course->idle_owed = 0;
}

unsigned network_starved_lines(const Network *network) {
    const Processor *first = network_processor(network, 0);
    return first ? first->starved_lines : 0;
}

void network_retry_lines(Network *network) {
    Processor *first = network_processor(network, 0);
    if (!first) return;
    lines_retry(first, network->course.now);
    partition_reschedule(&network->partitions[0], first);
}

Buffer *network_outgoing(Network *network) {
    return &network->partitions[0].outside;
}

bool network_hand_in(Network *network, unsigned link, TokenKind kind, Word value, Word destination) {
    Partition *partition = &network->partitions[0];
    Processor *processor = partition_processor(partition, 0);
    uint64_t tick = later(network->course.now, DORMANT_TICKS);
    if (!processor || !link_accept(processor, link, signal_make(tick, kind, value, destination)))
        return false;
    partition_reschedule(partition, processor);
    return true;
}

void network_close_link(Network *network, unsigned link) {
    network->open_links &= (uint8_t) ~(1u << link);
}

void network_halt(Network *network, uint8_t status) {
    Board *board = &network->partitions[0].board;
    if (board->halt.tick == NEVER)
        board->halt = (Halt){.tick = later(network->course.now, 1) - 1, .status = status};
}
