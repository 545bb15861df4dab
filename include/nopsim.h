/* libnopsim: run NOP programs from your own program. See libnopsim(3).
 *
 *     nopsim *sim = nopsim_new();
 *     nopsim_set(sim, "init", "program.nop");
 *     nopsim_set(sim, "mesh", "4x4");
 *     int status = nopsim_run(sim, NOPSIM_TO_END);
 *     nopsim_free(sim);
 *
 * Simulations share nothing, so each may be used from a thread of its own. */
#ifndef NOPSIM_H
#define NOPSIM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define NOPSIM_API __attribute__((visibility("default")))
#else
#define NOPSIM_API
#endif

typedef struct nopsim nopsim;

enum {
    NOPSIM_ERROR = -1,  /* nopsim_error tells why */
    NOPSIM_PAUSED = -2, /* the run has not ended */
};

#define NOPSIM_TO_END UINT64_MAX

/* Takes `size` bytes. From the output writer, any result but 0 ends the run with status 74. */
typedef int nopsim_writer(void *context, const char *bytes, size_t size);

NOPSIM_API const char *nopsim_version(void);

/* NULL when out of memory. */
NOPSIM_API nopsim *nopsim_new(void);
NOPSIM_API void nopsim_free(nopsim *sim);

/* Why the last call gave NOPSIM_ERROR; empty if it succeeded. */
NOPSIM_API const char *nopsim_error(const nopsim *sim);

/* Before the first nopsim_run: gives one of nopsim's program or network options, or "report", "profile",
 * "timeline", "tables" or one of their filters, by its long name without dashes. Those files are written when
 * the run ends, or else by nopsim_free. `value` is copied, and NULL for "bare". Returns 0 or NOPSIM_ERROR. */
NOPSIM_API int nopsim_set(nopsim *sim, const char *option, const char *value);

/* Before the first nopsim_run: line 0 reads this file descriptor, which stays yours. Otherwise it is empty.
 */
NOPSIM_API void nopsim_set_input(nopsim *sim, int descriptor);

/* Where line 1 goes, and where the program's standard error, warnings, faults and the deadlock report go.
 * Otherwise they are dropped. */
NOPSIM_API void nopsim_set_output(nopsim *sim, nopsim_writer *writer, void *context);
NOPSIM_API void nopsim_set_messages(nopsim *sim, nopsim_writer *writer, void *context);

/* Runs the ticks before `until`. Returns the exit status (0 to 255) once the run has ended, else
 * NOPSIM_PAUSED, or NOPSIM_ERROR if it could not begin. */
NOPSIM_API int nopsim_run(nopsim *sim, uint64_t until);

/* After nopsim_run: "ticks", "processors", "instructions" or another counter of `nopsim --stats=FILE`.
 * Returns 0 or NOPSIM_ERROR. */
NOPSIM_API int nopsim_counter(nopsim *sim, const char *name, uint64_t *value);

/* After nopsim_run: copies `count` words of a unit's memory. Returns 0 or NOPSIM_ERROR. */
NOPSIM_API int nopsim_read_memory(nopsim *sim, uint32_t processor, unsigned unit, uint32_t address,
                                  uint32_t *words, size_t count);

#ifdef __cplusplus
}
#endif

#endif
