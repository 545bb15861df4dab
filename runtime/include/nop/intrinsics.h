/* The machine as C sees it. nopcc turns each call of these functions into a few opcodes in place.
 * Programs should prefer <nop.h>, which is built on this header.
 *
 * Memory
 *   An image holds code, constants and the initial data. It is relocatable, never written, and may be shared.
 *   A process is one thread with a data region [ld0, ld1) of its own, which start-up lays out afresh:
 *
 *       ld0: 96 words for the translator | static data | heap ->   ...   <- stack :ld1
 *
 *   One stack holds return addresses, variables and C frames; running it into the heap faults. So does
 * following a null pointer. Constants have negative addresses and stay in the image; storing to one faults.
 *   A pointer to a function or a constant has the same value in every copy of an image.
 *
 * Starting
 *   The image's start position leads to the runtime's __nop_main(), and __nop_child_entry() to its
 *   __nop_child(). The thread stops when they return. Either entry can be reached in three ways:
 *
 *   (a) Booted: the ROM of a unit loads the image into slot 0. Start-up then restarts slot 0 with code limits
 *       [0, __nop_image_words()) and data limits [__nop_image_words(), 0x3fc0), and __nop_booted() is true.
 *       The restart, in the first hundred ticks, DISCARDS whatever has been sent to the thread so far.
 *   (b) STARTed with lc0 at a copy of the image, lc1 at least __nop_image_words() above it, and a separate
 *       data region of at least __nop_data_words(). What the region has beyond that goes to heap and stack.
 *   (c) Loaded by a thread started in the ROM with lc0 = ld0 and lc1 = 0x4000, and room for both sizes.
 *       Start-up moves the image to the top of the region, by __nop_image_offset() words.
 *
 *   No instruction reads lc0 or ld0, so in (b) and (c) only the parent can tell them.
 *
 *   At the child entry, start-up first receives ONE word on port 0 and hands it to __nop_child(). In (b) and
 *   (c) the rest of that message, with its END, is left to be read. In (a) the restart discards it: there the
 *   word should be an address that the child answers to, and the parent must send no more until it has. */
#ifndef NOP_INTRINSICS_H
#define NOP_INTRINSICS_H

#define __NOP_INTRINSIC(name) __attribute__((__import_module__("nop"), __import_name__(#name)))
#define __NOP_PURE(name) __NOP_INTRINSIC(name) __attribute__((__const__))

/* Supplied by the runtime. __nop_child is linked only along with an object file that defines it. */
void __nop_main(void);
void __nop_child(unsigned __first_word);

/* Channels. A port is a local number 0..31, a destination a global port number. */
__NOP_INTRINSIC(out) void __nop_out(unsigned __word, unsigned __port);
__NOP_INTRINSIC(outend) void __nop_outend(unsigned __port);
__NOP_INTRINSIC(outpause) void __nop_outpause(unsigned __port);
__NOP_INTRINSIC(in) unsigned __nop_in(unsigned __port);
__NOP_INTRINSIC(inmore) int __nop_inmore(unsigned __port); /* -1 before a word; else takes END and gives 0 */
__NOP_INTRINSIC(setport) void __nop_setport(unsigned __destination, unsigned __port);
__NOP_INTRINSIC(getport) unsigned __nop_getport(unsigned __port);
__NOP_INTRINSIC(port) unsigned __nop_port(unsigned __port);

/* Events. They stay set until __nop_evclear(), whichever function set them. A wait gives the port plus the
 * kind. As on the machine, __nop_evin() also fires on END, as __NOP_EVENT_IN, unless __nop_evend() follows
 * it. */
#define __NOP_EVENT_PORT 31 /* masks the port */
#define __NOP_EVENT_IN 0
#define __NOP_EVENT_END 32
#define __NOP_EVENT_OUT 64
#define __NOP_EVENT_TIMEOUT (-1)
__NOP_INTRINSIC(evclear) void __nop_evclear(void);
__NOP_INTRINSIC(evin) void __nop_evin(unsigned __port);
__NOP_INTRINSIC(evend) void __nop_evend(unsigned __port);
__NOP_INTRINSIC(evout) void __nop_evout(unsigned __port);
__NOP_INTRINSIC(wait) int __nop_wait(void);
__NOP_INTRINSIC(waittmo) int __nop_waittmo(unsigned __time); /* a time as __nop_now() counts it */

/* Time and counters. */
__NOP_INTRINSIC(now) unsigned __nop_now(void);
__NOP_INTRINSIC(threads) unsigned __nop_threads(void);
__NOP_INTRINSIC(thrcyc) unsigned __nop_thrcyc(void);
__NOP_INTRINSIC(cycles) unsigned __nop_cycles(void);

/* Threads. __nop_start() gives the new thread's control port; `start` counts words from lc0. */
__NOP_INTRINSIC(start)
unsigned __nop_start(unsigned __lc0, unsigned __lc1, unsigned __start, unsigned __ld0, unsigned __ld1,
                     unsigned __exc);

/* The start position for a second thread within this process, with the same limits. It runs __nop_thread() on
 * a stack that start-up has set aside at ld1, and shares all other memory: order its use by messages. nopcc
 * refuses recursion, frames of varying size and functions with 64-bit results on that thread. */
void __nop_thread(void);
__NOP_PURE(entry_of) unsigned __nop_entry_of(void (*__function)(void));
#define __nop_thread_entry() __nop_entry_of(__nop_thread)

__NOP_INTRINSIC(stop) __attribute__((__noreturn__)) void __nop_stop(void);
__NOP_INTRINSIC(break) void __nop_break(void);

/* These fault with cause 1 (illegal opcode), which nopsim explains as "abort() was called" or as the message.
 * The message must be a string literal, given in the call itself. */
__NOP_INTRINSIC(abort) __attribute__((__noreturn__)) void __nop_abort(void);
__NOP_INTRINSIC(fail) __attribute__((__noreturn__)) void __nop_fail(const char *__message);

/* For <setjmp.h>. __nop_longjmp() makes __nop_setjmp() return again, with `value`. */
#define __NOP_JUMP_WORDS 3
__NOP_INTRINSIC(setjmp) __attribute__((__returns_twice__)) int __nop_setjmp(unsigned *__saved);
__NOP_INTRINSIC(longjmp) __attribute__((__noreturn__)) void __nop_longjmp(unsigned *__saved, int __value);

/* Arithmetic that C cannot spell in one instruction. The last four give 0 or -1. */
__NOP_PURE(left) unsigned __nop_left(unsigned __word, unsigned __fill, unsigned __count);
__NOP_PURE(right) unsigned __nop_right(unsigned __word, unsigned __fill, unsigned __count);
__NOP_PURE(swap) unsigned __nop_swap(unsigned __word, unsigned __mask);
__NOP_PURE(log2) int __nop_log2(unsigned __word);
__NOP_PURE(sign) int __nop_sign(unsigned __word);
__NOP_PURE(zero) int __nop_zero(unsigned __word);
__NOP_PURE(uless) int __nop_uless(unsigned __a, unsigned __b);
__NOP_PURE(sless) int __nop_sless(int __a, int __b);

/* The upper word of a product, by a routine. */
__NOP_PURE(multiply_high) unsigned __nop_multiply_high(unsigned __a, unsigned __b);

/* A constant: whether the program is being translated for least size. Code that it rules out is left out. */
__NOP_PURE(compact) int __nop_compact(void);

/* The same pointer, with a promise that it does not point to a constant. Loads through it are faster where
 * nopcc cannot see that for itself. */
__NOP_PURE(variable) void *__nop_variable(const volatile void *__pointer);

/* Words by pool index: index i is word ld0 + 64 + i, or for __nop_ldc() lc0 + 64 + i.
 * __nop_index() gives the index for __nop_ld() and __nop_st() of a word that is not constant, and
 * __nop_read_index() the index for __nop_ldc() of any word. The words that follow have the next indices.
 * Using the index of a null or misaligned pointer faults. */
__NOP_PURE(index) int __nop_index(const volatile void *__pointer);
__NOP_PURE(read_index) int __nop_read_index(const volatile void *__pointer);
__NOP_INTRINSIC(ld) unsigned __nop_ld(int __index);
__NOP_INTRINSIC(st) void __nop_st(unsigned __word, int __index);
__NOP_INTRINSIC(ldc) unsigned __nop_ldc(int __index);
__NOP_INTRINSIC(ldax) int __nop_ldax(int __offset); /* the index of the word at sp + offset */

/* The image. Its first four words tell a loader the same: */
#define __NOP_IMAGE_MAGIC 0x3143504eu /* word 0: "NPC1" */
#define __NOP_IMAGE_WORDS_AT 1
#define __NOP_DATA_WORDS_AT 2
#define __NOP_CHILD_ENTRY_AT 3 /* 0 without __nop_child */
__NOP_PURE(image_words) unsigned __nop_image_words(void);
__NOP_PURE(data_words) unsigned __nop_data_words(void); /* with no heap */
__NOP_PURE(main_entry) unsigned __nop_main_entry(void);
__NOP_PURE(child_entry) unsigned __nop_child_entry(void);
__NOP_PURE(image_offset) unsigned __nop_image_offset(void); /* from lc0 */
__NOP_PURE(booted) int __nop_booted(void);                  /* not 0 in case (a) */

/* Word `index` of the image. A ROM is sent an entry, then words 0 to __nop_image_words() - 1, then END. */
static __inline__ unsigned __nop_image_word(unsigned __index) {
    return __nop_ldc((int)(__nop_image_offset() + __index) - 64);
}

/* Where the word that `pointer` points into lies in the unit, for a process whose region begins at ld0. */
static __inline__ unsigned __nop_word_address(const void *__pointer, unsigned __ld0) {
    return __ld0 + 64 + (unsigned)__nop_index((const char *)__pointer - (unsigned)__pointer % 4);
}

/* The heap begins on a multiple of 16 bytes and only grows. __nop_heap_grow() adds `bytes` (a multiple of 4)
 * to it and gives their address, next to those that it gave last, or null if fewer than that are left.
 * They are not cleared. __nop_heap_room() tells how many are left. */
__NOP_INTRINSIC(heap_grow) void *__nop_heap_grow(unsigned __bytes);
__NOP_INTRINSIC(heap_room) unsigned __nop_heap_room(void);

#endif
