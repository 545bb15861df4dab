// The kernel is given one component at a time, and never ".." or a link to follow. So nothing that another
// process does meanwhile leads outside either. (openat2 would do this, but older kernels and many containers
// lack it.)
#include "support/os/confined_path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/os/descriptor.h"

enum { MAX_DEPTH = 128, MAX_SYMBOLIC_LINKS = 40 };

typedef struct Walk {
    int directories[MAX_DEPTH]; // from the root down; the first is borrowed
    unsigned depth, links;
    char rest[PATH_MAX];
} Walk;

static bool refuse(int cause) {
    errno = cause;
    return false;
}

static bool set_rest(Walk *walk, const char *head, const char *tail) {
    char joined[PATH_MAX];
    if (snprintf(joined, sizeof joined, "%s%s", head, tail) >= PATH_MAX) return refuse(ENAMETOOLONG);
    if (!*joined || *joined == '/') return refuse(*joined ? EACCES : ENOENT);
    memcpy(walk->rest, joined, strlen(joined) + 1);
    return true;
}

static bool descend(Walk *walk, const char *name) {
    if (strcmp(name, ".") == 0) return true;
    if (strcmp(name, "..") == 0) {
        if (!walk->depth) return refuse(EACCES);
        close(walk->directories[walk->depth--]);
        return true;
    }
    if (walk->depth + 1 == MAX_DEPTH) return refuse(ENAMETOOLONG);
    int inner = openat(walk->directories[walk->depth], name, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (inner >= 0) walk->directories[++walk->depth] = inner;
    return inner >= 0;
}

// Leaves the last component in `name`.
static bool walk_to_last(Walk *walk, bool follows_last, char *name) {
    for (;;) {
        size_t length = strcspn(walk->rest, "/");
        if (length > NAME_MAX) return refuse(ENAMETOOLONG);
        memcpy(name, walk->rest, length);
        name[length] = '\0';
        const char *tail = walk->rest + length;
        char link[PATH_MAX];
        ssize_t size = *tail || follows_last
                           ? readlinkat(walk->directories[walk->depth], name, link, sizeof link - 1)
                           : -1;
        if (size >= 0) {
            link[size] = '\0';
            if (++walk->links > MAX_SYMBOLIC_LINKS) return refuse(ELOOP);
            if (!set_rest(walk, link, tail)) return false;
        } else if (!*tail && strcmp(name, "..") != 0) {
            return true;
        } else {
            tail += strspn(tail, "/");
            if (!descend(walk, name) || !set_rest(walk, *tail ? tail : ".", "")) return false;
        }
    }
}

bool confined_path_resolve(int root, const char *path, bool follows_last, ConfinedPath *result) {
    Walk walk = {.directories = {root}};
    bool found = set_rest(&walk, path, "") && walk_to_last(&walk, follows_last, result->name);
    result->directory = found ? fcntl(walk.directories[walk.depth], F_DUPFD_CLOEXEC, 0) : -1;
    while (walk.depth) descriptor_discard(walk.directories[walk.depth--]);
    return result->directory >= 0;
}
