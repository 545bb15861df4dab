#include "sim/debug/terminal/prompt.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#include "sim/debug/command_words.h"
#include "support/compiler.h"

enum { REMEMBERED_LINES = 1000, MOST_WORDS_LISTED = 200, LIST_WIDTH = 78 };

struct Prompt {
    FILE *terminal;
    EditLine *editor;
    History *history; // libedit's
    Completer *complete;
    void *context;
    int wake_up;
    bool woken;
    sigset_t waiting_mask;
    struct sigaction usual_stop;
};

static Prompt *prompt_of(EditLine *editor) {
    void *prompt = NULL;
    el_get(editor, EL_CLIENTDATA, &prompt);
    return prompt;
}

static const char *prompt_text(UNUSED EditLine *editor) {
    return PROMPT_TEXT;
}

static void end_wait(UNUSED int number) {}

// Ctrl-Z, with the terminal as the shell expects it.
static void suspend(const Prompt *prompt) {
    el_set(prompt->editor, EL_PREP_TERM, 0);
    sigaction(SIGTSTP, &prompt->usual_stop, NULL);
    raise(SIGTSTP);
    sigset_t editing_mask;
    sigprocmask(SIG_SETMASK, &prompt->waiting_mask, &editing_mask);
    sigprocmask(SIG_SETMASK, &editing_mask, NULL);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = end_wait}, NULL);
    el_set(prompt->editor, EL_PREP_TERM, 1);
    el_set(prompt->editor, EL_REFRESH);
}

// False if `wake_up` is readable. Every signal with a handler makes it so, except SIGTSTP.
static bool await_key(const Prompt *prompt) {
    for (;; suspend(prompt)) {
        struct pollfd watches[] = {{prompt->wake_up, POLLIN, 0}, {fileno(prompt->terminal), POLLIN, 0}};
        if (ppoll(watches, COUNT_OF(watches), NULL, &prompt->waiting_mask) > 0) return !watches[0].revents;
        if (errno != EINTR || poll(watches, 1, 0) != 0) return false;
    }
}

// libedit's own reader would miss a signal that came just before it began to wait.
static int read_character(EditLine *editor, wchar_t *character) {
    Prompt *prompt = prompt_of(editor);
    for (mbstate_t state = {0};;) {
        prompt->woken = prompt->woken || !await_key(prompt);
        if (prompt->woken) return -1;
        char byte;
        if (read(fileno(prompt->terminal), &byte, 1) != 1) return 0;
        size_t result = mbrtowc(character, &byte, 1, &state);
        if (result <= 1) return 1;
        if (result == (size_t)-1) state = (mbstate_t){0};
    }
}

static void list_words(const Prompt *prompt, const InternTable *words) {
    size_t column = LIST_WIDTH;
    for (uint32_t i = 0; i < intern_count(words) && i < MOST_WORDS_LISTED; i++) {
        size_t width = strlen(intern_text(words, i)) + 2;
        bool wraps = column + width > LIST_WIDTH;
        column = (wraps ? 0 : column) + width;
        fprintf(prompt->terminal, "%s%s", wraps ? "\n" : "  ", intern_text(words, i));
    }
    fprintf(prompt->terminal, intern_count(words) > MOST_WORDS_LISTED ? "  ...\n" : "\n");
}

static size_t common_length(const InternTable *words) {
    const char *first = intern_text(words, 0);
    size_t length = strlen(first);
    for (uint32_t i = 1; i < intern_count(words); i++)
        while (strncmp(first, intern_text(words, i), length) != 0) length--;
    return length;
}

static unsigned char complete_word(EditLine *editor, UNUSED int key) {
    const Prompt *prompt = prompt_of(editor);
    const LineInfo *typed = el_line(editor);
    Buffer text = {0};
    InternTable words = {0};
    buffer_append(&text, typed->buffer, (size_t)(typed->cursor - typed->buffer));
    size_t have = prompt->complete(prompt->context, buffer_text(&text), &words);
    unsigned char result = CC_REFRESH_BEEP;
    if (intern_count(&words) > 1 && common_length(&words) == have) {
        list_words(prompt, &words);
        result = CC_REDISPLAY;
    } else if (intern_count(&words)) {
        const char *word = intern_text(&words, 0);
        bool is_whole = intern_count(&words) == 1 && word[strlen(word) - 1] != ':';
        text.size = 0;
        buffer_printf(&text, "%.*s%s", (int)(common_length(&words) - have), word + have, is_whole ? " " : "");
        el_insertstr(editor, buffer_text(&text));
        result = CC_REFRESH;
    }
    buffer_free(&text);
    intern_free(&words);
    return result;
}

static void configure(Prompt *prompt) {
    EditLine *editor = prompt->editor;
    history(prompt->history, &(HistEvent){0}, H_SETSIZE, REMEMBERED_LINES);
    history(prompt->history, &(HistEvent){0}, H_SETUNIQUE, 1);
    el_set(editor, EL_CLIENTDATA, prompt);
    el_set(editor, EL_PROMPT, prompt_text);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_HIST, history, prompt->history);
    el_set(editor, EL_GETCFN, read_character);
    el_wset(editor, EL_ADDFN, L"complete", L"complete a command or a name",
            complete_word); // el_set would leak
    el_set(editor, EL_BIND, "^I", "complete", NULL);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_source(editor, NULL);
}

Prompt *prompt_open(Completer *complete, void *context, Error *error) {
    FILE *terminal = fopen("/dev/tty", "r+e");
    if (!terminal) {
        error_format(error,
                     "--debug reads its commands from the terminal, and there is none (/dev/tty: %s);\n"
                     "put them in a file and give --commands FILE",
                     strerror(errno));
        return NULL;
    }
    setlocale(LC_CTYPE, ""); // by which libedit reads and shows what is typed
    Prompt *prompt = malloc(sizeof *prompt);
    if (prompt)
        *prompt = (Prompt){.terminal = terminal,
                           .editor = el_init("nopsim", terminal, terminal, terminal),
                           .history = history_init(),
                           .complete = complete,
                           .context = context};
    else
        fclose(terminal);
    if (!prompt || !prompt->editor || !prompt->history) {
        prompt_close(prompt);
        error_format(error, "out of memory");
        return NULL;
    }
    configure(prompt);
    return prompt;
}

void prompt_close(Prompt *prompt) {
    if (!prompt) return;
    if (prompt->editor) el_end(prompt->editor);
    if (prompt->history) history_end(prompt->history);
    fclose(prompt->terminal);
    free(prompt);
}

// Signals come only in the wait: a second Ctrl-C, before the first is answered, would end the process with
// the terminal in its editing mode. libedit's own handlers are not used, as they signal the whole process
// group.
static const char *edit_line(Prompt *prompt) {
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGINT);
    sigaddset(&held, SIGTSTP);
    sigprocmask(SIG_BLOCK, &held, &prompt->waiting_mask);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = end_wait}, &prompt->usual_stop);
    el_resize(prompt->editor);
    const char *typed = el_gets(prompt->editor, &(int){0});
    el_set(prompt->editor, EL_PREP_TERM, 0);
    sigaction(SIGTSTP, &prompt->usual_stop, NULL);
    sigprocmask(SIG_SETMASK, &prompt->waiting_mask, NULL);
    return typed;
}

LineResult prompt_read(Prompt *prompt, int wake_up, Buffer *line) {
    prompt->wake_up = wake_up;
    prompt->woken = false;
    const char *typed = edit_line(prompt);
    if (!typed || prompt->woken) fputs("\n", prompt->terminal);
    fflush(prompt->terminal);
    if (prompt->woken) return LINE_WOKEN;
    if (!typed) return LINE_NO_MORE;
    line->size = 0;
    buffer_append(line, typed, strcspn(typed, "\n"));
    if (*skip_blanks(typed)) history(prompt->history, &(HistEvent){0}, H_ENTER, buffer_text(line));
    return LINE_READ;
}
