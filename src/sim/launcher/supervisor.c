#include "sim/launcher/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cli/signals.h"
#include "sim/host/simulation.h"
#include "sim/host/sockets/connection.h"
#include "sim/launcher/options.h"
#include "support/os/clock.h"

// After a failure most instances end by themselves; those whose links never came up need to be told.
#define TIME_TO_END (100 * MILLISECOND)
#define TIME_TO_OBEY (1500 * MILLISECOND)

enum { STATUS_READER_LEFT = STATUS_AFTER_SIGNAL + SIGPIPE, LONGEST_LINE = 1 << 16 };

typedef struct Instance {
    pid_t process; // 0 unless it runs
    int messages;  // the pipe from its standard error, or -1
    Buffer line;   // the unfinished one
    int status;
} Instance;

typedef struct Supervisor {
    Instance instances[MAX_INSTANCES];
    uint32_t count, running;
    bool leave_interrupt, messages_lost;
    int signals;
    sigset_t former_mask;
    int interrupt; // the signal that ended the run, or 0
    int last_sent; // to all instances: 0, SIGTERM, then SIGKILL
    uint64_t send_at;
    Error *error;
} Supervisor;

// The others get a process group of their own, so that Ctrl-C reaches only the first.
static _Noreturn void become_instance(const Supervisor *supervisor, char **words, int messages,
                                      pid_t launcher) {
    bool ready = prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == launcher;
    if (ready && messages >= 0)
        ready = setpgid(0, 0) == 0 && dup2(messages, STDERR_FILENO) >= 0 &&
                dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
                signal(SIGTTOU, SIG_IGN) != SIG_ERR;
    sigprocmask(SIG_SETMASK, &supervisor->former_mask, NULL);
    if (ready) execv(words[0], words);
    dprintf(STDERR_FILENO, "nopnet: cannot start %s: %s\n", words[0], strerror(errno));
    _exit(STATUS_HOST_FAILED);
}

static bool start(Supervisor *supervisor, uint32_t index, const Buffer *command) {
    Buffer words = {0};
    for (char *word = command->data; word < (char *)command->data + command->size; word += strlen(word) + 1)
        buffer_append(&words, &word, sizeof word);
    buffer_append(&words, &(char *){NULL}, sizeof(char *));
    int ends[2] = {-1, -1};
    pid_t launcher = getpid(), process = -1;
    if (!words.failed && (index == 0 || pipe2(ends, O_CLOEXEC) == 0)) process = fork();
    if (process == 0) become_instance(supervisor, words.data, ends[1], launcher);
    if (process < 0) error_format(supervisor->error, "cannot start processor %u: %s", index, strerror(errno));
    if (ends[1] >= 0) close(ends[1]);
    buffer_free(&words);
    supervisor->instances[index] =
        (Instance){process > 0 ? process : 0, ends[0], .status = process > 0 ? 0 : STATUS_HOST_FAILED};
    supervisor->running += process > 0;
    return process > 0;
}

static void begin_to_stop(Supervisor *supervisor) {
    if (!supervisor->last_sent) supervisor->send_at = earlier(supervisor->send_at, clock_now() + TIME_TO_END);
}

static void insist(Supervisor *supervisor) {
    supervisor->last_sent = supervisor->last_sent ? SIGKILL : SIGTERM;
    supervisor->send_at = clock_now() + TIME_TO_OBEY;
    for (uint32_t index = 0; index < supervisor->count; index++)
        if (supervisor->instances[index].process)
            kill(supervisor->instances[index].process, supervisor->last_sent);
}

static void note_ending(Supervisor *supervisor, uint32_t index, int ending) {
    Instance *instance = &supervisor->instances[index];
    instance->process = 0;
    supervisor->running--;
    if (supervisor->last_sent) return;
    int number = WIFSIGNALED(ending) ? WTERMSIG(ending) : 0;
    bool has_obeyed = number == SIGINT || number == SIGTERM || number == SIGHUP; // and has cleaned up
    instance->status = !number      ? WEXITSTATUS(ending)
                       : has_obeyed ? STATUS_AFTER_SIGNAL + number
                                    : STATUS_HOST_FAILED;
    if (number && !has_obeyed) error_format(supervisor->error, "processor %u: %s", index, strsignal(number));
    if (instance->status == STATUS_USAGE || instance->status == STATUS_HOST_FAILED) begin_to_stop(supervisor);
}

static void take_signal(Supervisor *supervisor) {
    struct signalfd_siginfo received;
    if (read(supervisor->signals, &received, sizeof received) != sizeof received) return;
    int number = (int)received.ssi_signo, ending;
    if (number != SIGCHLD && !(number == SIGINT && supervisor->leave_interrupt)) {
        supervisor->interrupt = number;
        begin_to_stop(supervisor);
    }
    for (pid_t process; (process = waitpid(-1, &ending, WNOHANG)) > 0;)
        for (uint32_t index = 0; index < supervisor->count; index++)
            if (supervisor->instances[index].process == process) note_ending(supervisor, index, ending);
}

// A reader that has stalled must not keep the launcher from its signals. So it waits for both, and writes no
// more at a time than a pipe with any room takes.
static void write_unless_ending(Supervisor *supervisor, const Buffer *text) {
    for (size_t done = 0; done < text->size && !supervisor->interrupt && !supervisor->last_sent;) {
        struct pollfd watches[] = {{supervisor->signals, POLLIN, 0}, {STDERR_FILENO, POLLOUT, 0}};
        poll(watches, COUNT_OF(watches), -1);
        if (watches[0].revents) take_signal(supervisor);
        size_t size = watches[1].revents ? (size_t)earlier(text->size - done, PIPE_BUF) : 0;
        supervisor->messages_lost |= !descriptor_write(STDERR_FILENO, (const char *)text->data + done, size);
        done += size;
    }
}

// Left out are the mere consequences: that a peer is gone, and that the launcher is ending the run.
static void relay(Supervisor *supervisor, uint32_t index) {
    Instance *instance = &supervisor->instances[index];
    char bytes[1 << 14];
    ssize_t size = read(instance->messages, bytes, sizeof bytes);
    Buffer text = {0};
    for (ssize_t i = 0; i < size; i++) {
        if (bytes[i] != '\n') buffer_append(&instance->line, &bytes[i], 1);
        if (bytes[i] != '\n' && instance->line.size < LONGEST_LINE) continue;
        const char *line = buffer_text(&instance->line);
        if (!strstr(line, PEER_GONE)) buffer_printf(&text, "processor %u: %s\n", index, line);
        instance->line.size = 0;
    }
    write_unless_ending(supervisor, &text);
    buffer_free(&text);
    if (size > 0) return;
    close(instance->messages);
    instance->messages = -1;
    buffer_free(&instance->line);
}

// False once all instances have ended and have been heard out.
static bool attend(Supervisor *supervisor) {
    struct pollfd watches[MAX_INSTANCES] = {
        {supervisor->signals, POLLIN, 0}}; // the first instance has no pipe
    bool talking = false;
    for (uint32_t index = 1; index < supervisor->count; index++) {
        watches[index] = (struct pollfd){supervisor->instances[index].messages, POLLIN, 0};
        talking |= watches[index].fd >= 0;
    }
    if (!supervisor->running && !talking) return false;
    uint64_t now = clock_now();
    poll(watches, supervisor->count,
         supervisor->send_at == NEVER ? -1
                                      : (int)((later(supervisor->send_at, now) - now) / MILLISECOND) + 1);
    if (watches[0].revents) take_signal(supervisor);
    for (uint32_t index = 1; index < supervisor->count; index++)
        if (watches[index].revents) relay(supervisor, index);
    if (clock_now() >= supervisor->send_at) insist(supervisor);
    return true;
}

// An instance that ends abruptly takes the others with it, with status 74; so the causes of that come first.
static int status_of(const Supervisor *supervisor) {
    static const int causes[] = {STATUS_USAGE, STATUS_READER_LEFT, STATUS_HOST_FAILED};
    if (supervisor->interrupt) return STATUS_AFTER_SIGNAL + supervisor->interrupt;
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        for (uint32_t index = 0; index < supervisor->count; index++)
            if (supervisor->instances[index].status == causes[i]) return causes[i];
    for (uint32_t index = 0; index < supervisor->count; index++)
        if (supervisor->instances[index].status) return supervisor->instances[index].status;
    return supervisor->messages_lost ? STATUS_HOST_FAILED : 0;
}

int supervisor_run(const Buffer *commands, uint32_t count, bool leave_interrupt, Error *error) {
    static const int watched[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    Supervisor supervisor = {
        .count = count, .leave_interrupt = leave_interrupt, .send_at = NEVER, .error = error};
    sigset_t mask;
    sigemptyset(&mask);
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < COUNT_OF(watched); i++) {
        struct sigaction before;
        sigaction(watched[i], NULL, &before);
        if (before.sa_handler != SIG_IGN) sigaddset(&mask, watched[i]);
    }
    sigprocmask(SIG_BLOCK, &mask, &supervisor.former_mask);
    supervisor.signals = signalfd(-1, &mask, SFD_CLOEXEC);
    if (supervisor.signals < 0) {
        error_format(error, "cannot watch for signals: %s", strerror(errno));
        return STATUS_HOST_FAILED;
    }
    *error->message = '\0';
    for (uint32_t index = 0; index < count; index++) supervisor.instances[index].messages = -1;
    for (uint32_t index = count; index-- > 0 && supervisor.send_at == NEVER;)
        if (!start(&supervisor, index, &commands[index])) begin_to_stop(&supervisor);
    while (attend(&supervisor)) continue;
    close(supervisor.signals);
    if (supervisor.interrupt && supervisor.interrupt != SIGPIPE) signals_die_by(supervisor.interrupt);
    return status_of(&supervisor);
}
