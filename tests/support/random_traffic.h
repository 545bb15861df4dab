// Seeded random programs in the style of real parallel ones, for the fast paths that random_machine seldom
// reaches: start-up as in C, so that the image is shared, and then rounds of messages in which senders meet
// at one sink in one tick, and readers lag behind or keep up.
#ifndef TESTS_RANDOM_TRAFFIC_H
#define TESTS_RANDOM_TRAFFIC_H

#include "random_machine.h"

bool random_traffic(uint64_t seed, RandomMachine *machine, Error *error);

#endif
