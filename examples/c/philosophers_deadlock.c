// Every philosopher takes the left fork first, and then waits for ever for the right one.
// Run it to see nopsim's deadlock report find the circle.
#define LOWER_FORK_FIRST 0
#include "philosophers.c" // NOLINT(bugprone-suspicious-include)
