// What an agent keeps in its unit's memory: copies of files, processes and their pipes.
#ifndef SYSTEM_AGENT_H
#define SYSTEM_AGENT_H

#include "ipc.h"

// memory.c
void *allocate(size_t bytes);
void release(void *block, size_t bytes);
nop_word free_words(void);
nop_word address_in_unit(const void *block);

// file_cache.c: a copy of a file is the code of all its processes on this unit. The file's holder keeps one
// for good.
typedef struct CachedFile {
    struct CachedFile *next;
    nop_word number, size, loaded; // sizes in bytes
    nop_word users;
    nop_address source, keeper; // where the rest comes from, and who waits to hear that it is here for good
    nop_word words[];
} CachedFile;

// Adds a user, and makes the copy if there is none. Returns NULL if there is no room for it.
CachedFile *file_cache_use(const File *file);
void file_cache_leave(CachedFile *cached);

// Fetches more of it, or tells its keeper that it is whole.
void file_cache_advance(CachedFile *cached);
void file_cache_take_chunk(const Message *reply);
void file_cache_serve_chunk(const Message *fetch);

// pipe.c: a pipe holds one write, until a reader takes it. It lives as long as the process that it belongs
// to.
typedef struct Pipe {
    nop_address reader, writer; // who waits at each end, or 0
    bool closed;
    int32_t size;
    _Alignas(nop_word) char bytes[OS_CHUNK];
} Pipe;

// For READ, WRITE and CLOSE. The pipe is NULL if it has gone.
void pipe_serve(Pipe *pipe, const Message *request);
void pipe_close(Pipe *pipe);

#endif
