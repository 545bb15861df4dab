/* Standard headers declare POSIX's names too, unless the program asks for strict C and for nothing more. */
#ifndef _NOP_FEATURES_H
#define _NOP_FEATURES_H

#if !defined __STRICT_ANSI__ || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE || \
    defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _GNU_SOURCE
#define __NOP_POSIX 1
#endif

#endif
