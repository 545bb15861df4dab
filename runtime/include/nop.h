/* Channels, time and processes on the NOP. docs/nop-h.md has the details.
 *
 * A process is a thread with variables of its own. It talks through its ports, numbered from 0. A port sends
 * to the address that it is connected to, and receives whatever is sent to its own address. A message is any
 * number of words and then END. It holds its path through the network until then, or until a PAUSE.
 *
 * THE ONE RULE: a message that nobody reads blocks others. A port holds four words or ENDs. The rest of a
 * message waits on its way, and so does every later message that needs one of the same links, whoever it is
 * for. So send more than three words only to a process that will read them without first waiting for anything
 * else from the network. <mpi.h> has no such rule. */
#ifndef _NOP_H
#define _NOP_H

#include <nop/intrinsics.h>
#include <stddef.h>
#include <stdint.h>

/* Without lines of their own, so that reports show the caller's. */
#define __NOP_INLINE static __inline__ __attribute__((__always_inline__, __nodebug__, __unused__))

typedef uint32_t nop_word;

/* The library's. The backlog has a bit for each port whose input nop_spawn has put aside. */
typedef nop_word __attribute__((__may_alias__)) __nop_any_word;
extern uint32_t __nop_backlog;
nop_word __nop_backlog_receive(int port);
int __nop_backlog_more(int port);
void __nop_send_bytes(int port, const void *data, size_t size);
size_t __nop_receive_rest(int port, void *data, size_t size);

enum {
    NOP_UNITS = 4,   /* of a processor */
    NOP_THREADS = 8, /* of a unit */
    NOP_LINKS = 4,
    NOP_LINES = 8, /* peripheral ones */
    NOP_PORTS = 24 /* of a process; the library keeps the other eight */
};

/* Addresses */

typedef uint32_t nop_address;

#define NOP_NOWHERE ((nop_address)0xc00) /* discards what it is sent */

/* A processor is named by its id, or in one of the first two ways. */
#define NOP_THIS_PROCESSOR 0
#define NOP_NEIGHBOUR(link) (4 + (link))
#define NOP_FIRST_PROCESSOR 8 /* the ids of a network count from here */

__NOP_INLINE nop_address nop_address_of(int processor, int unit, int thread, int port) {
    return (nop_address)processor << 10 | (nop_address)(unit << 8 | thread << 5 | port);
}

__NOP_INLINE int nop_processor_of(nop_address address) {
    return (int)(address >> 10);
}

__NOP_INLINE int nop_unit_of(nop_address address) {
    return (int)(address >> 8 & 3);
}

__NOP_INLINE int nop_thread_of(nop_address address) {
    return (int)(address >> 5 & 7);
}

/* The address of a port of this process. */
__NOP_INLINE nop_address nop_self(int port) {
    return __nop_port((unsigned)port);
}

/* The address of a port of the process that `process` is any address of. */
__NOP_INLINE nop_address nop_port(nop_address process, int port) {
    return (process & ~31U) | (unsigned)port;
}

__NOP_INLINE nop_address nop_line(int line) {
    return 1U << 10 | (unsigned)line;
}

/* Messages. Sending blocks while the path is full, receiving while nothing has come. */

__NOP_INLINE void nop_connect(int port, nop_address to) {
    __nop_setport(to, (unsigned)port);
}

__NOP_INLINE void nop_send(int port, nop_word word) {
    __nop_out(word, (unsigned)port);
}

__NOP_INLINE void nop_end(int port) {
    __nop_outend((unsigned)port);
}

__NOP_INLINE void nop_pause(int port) {
    __nop_outpause((unsigned)port);
}

/* Faults if END comes instead of a word. */
__NOP_INLINE nop_word nop_receive(int port) {
    return __nop_backlog & 1U << port ? __nop_backlog_receive(port) : __nop_in((unsigned)port);
}

/* True if a word comes next. If END does, takes it and is false. */
__NOP_INLINE int nop_more(int port) {
    return __nop_backlog & 1U << port ? __nop_backlog_more(port) : __nop_inmore((unsigned)port) != 0;
}

__NOP_INLINE int __nop_is_one_word(const void *data, size_t size) {
    return __builtin_constant_p(size) && size == 4 && !((uintptr_t)data & 3);
}

/* Sends a whole message: the bytes, four to a word, and END. */
__NOP_INLINE void nop_send_message(int port, const void *data, size_t size) {
    if (__nop_is_one_word(data, size))
        nop_send(port, *(const __nop_any_word *)data);
    else
        __nop_send_bytes(port, data, size);
    nop_end(port);
}

/* Receives up to and including END. Keeps at most `size` bytes, and returns how many it kept. */
__NOP_INLINE size_t nop_receive_message(int port, void *data, size_t size) {
    if (!__nop_is_one_word(data, size) || __nop_backlog)
        return nop_more(port) ? __nop_receive_rest(port, data, size) : 0;
    if (!__nop_inmore((unsigned)port)) return 0;
    *(__nop_any_word *)data = __nop_in((unsigned)port);
    if (__nop_inmore((unsigned)port)) __nop_receive_rest(port, data, 0);
    return size;
}

/* Time, in ticks. The counters wrap round at 2^32. */

#define NOP_FOREVER (-1)
#define NOP_TIMEOUT (-1)

/* Waits until a word or END can be received on one of the ports, given as 1 << a | 1 << b, and returns
 * such a port, mostly the lowest, or NOP_TIMEOUT once `ticks` have passed. With 0 ticks it only looks. */
__NOP_INLINE int nop_select(uint32_t ports, int32_t ticks) {
    if (ports & __nop_backlog) return __builtin_ctz(ports & __nop_backlog);
    __nop_evclear();
    for (; ports; ports &= ports - 1) __nop_evin((unsigned)__builtin_ctz(ports));
    return ticks < 0 ? __nop_wait() : __nop_waittmo(__nop_now() + (unsigned)ticks);
}

__NOP_INLINE void nop_sleep(int32_t ticks) {
    nop_select(0, ticks);
}

__NOP_INLINE nop_word nop_now(void) {
    return __nop_now();
}

/* The whole tick, which does not wrap. It takes some tens of ticks to ask the simulator for it. */
uint64_t nop_ticks(void);

/* From here on, nopsim's tables, timeline and report count this processor's work under that name, of which
 * they keep 64 bytes. */
void nop_phase(const char *name);

/* The instructions that this thread's slot, and this unit, have completed. */
__NOP_INLINE nop_word nop_thread_cycles(void) {
    return __nop_thrcyc();
}

__NOP_INLINE nop_word nop_unit_cycles(void) {
    return __nop_cycles();
}

__NOP_INLINE int nop_free_threads(void) {
    return (int)__nop_threads();
}

/* Stops in the debugger, if there is one. */
__NOP_INLINE void nop_break(void) {
    __nop_break();
}

/* This processor's configuration block */

typedef struct nop_network {
    int id;         /* of this processor; 0 if it has none */
    int links;      /* a bit for each one that is connected */
    int processors; /* in this run; 0 over sockets */
} nop_network;

nop_network nop_query(void);

enum { NOP_ALONE, NOP_MESH, NOP_TORUS, NOP_RING, NOP_TOPOLOGY_FILE, NOP_SOCKETS };

typedef struct nop_shape {
    int kind;          /* one of the above */
    int width, height; /* for a ring or a topology file: the number of processors, and 1 */
    int index;         /* of this processor, row by row from 0 */
    int booted;        /* how many processors were sent the program */
} nop_shape;

nop_shape nop_query_shape(void);

void nop_set_id(int id);

/* Routes the ids from `first` to `last` through a link; link -1 removes their route. */
void nop_set_route(int first, int last, int link);

/* Has the line's input sent to an address: a word for each byte, then END. NOP_NOWHERE detaches it. */
void nop_attach_line(int line, nop_address to);

/* Processes */

/* The address of a unit, as a place for a process. */
__NOP_INLINE nop_address nop_unit(int processor, int unit) {
    return nop_address_of(processor, unit, 0, 0);
}

/* Runs function(copy of data) as a new process, on the unit that `place` is any address on. Its variables are
 * as at the program's start. Returns the address of its port 0, or NOP_NOWHERE if the unit is full. */
nop_address nop_spawn(nop_address place, void (*function)(void *), const void *data, size_t size);

/* The same, with `memory` bytes more for its heap and stack. When it stops, its exception message goes to
 * `supervisor`. If that is NOP_NOWHERE, nopsim reports a fault itself. */
nop_address nop_spawn_with(nop_address place, void (*function)(void *), const void *data, size_t size,
                           size_t memory, nop_address supervisor);

/* Ends this process alone, as returning from its function does. Leaving main, or exit(), ends the whole run.
 */
__attribute__((__noreturn__)) void nop_stop(void);

typedef struct nop_exception {
    nop_address process; /* its port 0 */
    int cause;           /* 0 if it ended normally */
    nop_word position;   /* of the instruction that stopped it */
} nop_exception;

__NOP_INLINE nop_exception nop_receive_exception(int port) {
    nop_exception exception;
    exception.process = nop_receive(port);
    exception.cause = (int)nop_receive(port);
    exception.position = nop_receive(port);
    nop_more(port);
    return exception;
}

/* A cause in words. */
const char *nop_cause_text(int cause);

#endif
