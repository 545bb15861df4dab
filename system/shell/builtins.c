#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shell.h"

static int help(char **words) {
    (void)words;
    puts("PROGRAM [ARGUMENT...]   run a program from the disk\n"
         "A | B | C               pass each one's output to the next\n"
         "COMMAND &               run it in the background\n"
         "wait                    wait for all background jobs\n"
         "ls                      list the disk\n"
         "ps                      list the processes, and where they run\n"
         "nodes                   show each unit's load and free memory\n"
         "help                    show this\n"
         "exit [STATUS]           leave\n"
         "Try: echo hello | upper, cat readme | wc, primes 100, mandelbrot, sleep 5 &, crash");
    return 0;
}

static int list_files(char **words) {
    (void)words;
    Message reply;
    for (nop_word number = 0; ask(STORE, LIST, number, 0, &reply) == 0; number++) {
        const DiskEntry *entry = &reply.file.entry;
        printf("%-12s %6u bytes%s\n", entry->name, entry->size, entry->data_words ? "  program" : "");
    }
    return 0;
}

static int list_processes(char **words) {
    (void)words;
    puts("   ID  PARENT  PROCESSOR  UNIT  PROGRAM");
    Message reply;
    for (ProcessInfo process = {0}; ask(PLACEMENT, INSPECT, process.id, 0, &reply) == 0;) {
        process = reply.process;
        ask(STORE, LIST, process.file, 0, &reply);
        nop_address agent = agent_of(process.unit);
        printf("%5u %7u %10d %5d  %s\n", process.id, process.parent, nop_processor_of(agent),
               nop_unit_of(agent), reply.file.entry.name);
    }
    return 0;
}

static int list_units(char **words) {
    (void)words;
    puts("PROCESSOR  UNIT  PROCESSES  FREE THREADS  FREE WORDS");
    Message reply;
    UnitInfo total = {0};
    nop_word units = (nop_word)ask(PLACEMENT, COUNT, 0, 0, &reply);
    for (nop_word unit = 0; unit < units; unit++) {
        nop_address agent = agent_of(unit);
        ask(agent, STATUS, 0, 0, &reply);
        printf("%9d %5d %10u %13u %11u\n", nop_processor_of(agent), nop_unit_of(agent), reply.unit.processes,
               reply.unit.free_threads, reply.unit.free_words);
        total.processes += reply.unit.processes;
        total.free_threads += reply.unit.free_threads;
        total.free_words += reply.unit.free_words;
    }
    printf("%9s %5u %10u %13u %11u\n", "total", units, total.processes, total.free_threads, total.free_words);
    return 0;
}

static int wait_for_jobs(char **words) {
    (void)words;
    while (os_wait(0, NULL)) continue;
    return 0;
}

static int leave(char **words) {
    const char *status = words[1] ? words[1] : "0";
    size_t digits = strspn(status, "0123456789");
    if (digits && digits <= 3 && !status[digits] && atoi(status) <= 255 && !(words[1] && words[2]))
        exit(atoi(status));
    fputs("usage: exit [STATUS], from 0 to 255\n", stderr);
    return 2;
}

Builtin *find_builtin(const char *name) {
    static const struct {
        const char *name;
        Builtin *run;
    } builtins[] = {{"help", help},        {"ls", list_files},      {"ps", list_processes},
                    {"nodes", list_units}, {"wait", wait_for_jobs}, {"exit", leave}};
    for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
        if (strcmp(name, builtins[i].name) == 0) return builtins[i].run;
    return NULL;
}
