// sh: reads commands, and runs them.
#include <stdio.h>
#include <string.h>

#include "shell.h"

enum { MISUSE = 2, NOT_STARTED = 126, NOT_FOUND = 127 };

static int refuse(const char *name, int error) {
    fprintf(stderr, "%s: %s\n", name, os_error_text(error));
    return error == OS_NOT_FOUND ? NOT_FOUND : NOT_STARTED;
}

// Nothing of a pipeline runs if it is plain that a part cannot.
static int check(const Pipeline *pipeline) {
    for (int i = 0; i < pipeline->count; i++) {
        const char *name = *pipeline->stages[i];
        Message found;
        if (!find_builtin(name)) {
            if (look_up(name, &found)) return refuse(name, OS_NOT_FOUND);
            if (!found.file.entry.data_words) return refuse(name, OS_NOT_A_PROGRAM);
        } else if (i > 0 || (pipeline->count > 1 && strcmp(name, "wait") == 0)) {
            fprintf(stderr, "%s: cannot stand there in a pipeline\n", name);
            return MISUSE;
        }
    }
    return 0;
}

// Starts the last stage first, since each one writes into a pipe that the next one is born with.
static int run(const Pipeline *pipeline) {
    int status = check(pipeline), children[MOST_STAGES], started = 0;
    os_stream output = os_output(),
              first_input = pipeline->connector == IN_BACKGROUND ? OS_NOTHING : os_input();
    for (int i = pipeline->count - 1; i >= 0 && !status; i--) {
        char **words = pipeline->stages[i];
        Builtin *builtin = find_builtin(*words);
        os_child child;
        if (builtin) {
            redirect_output(output);
            status = builtin(words);
            redirect_output(os_output());
        } else if ((status = os_start(&child, words, i ? OS_PIPE : first_input, output))) {
            status = refuse(*words, status);
        } else {
            children[started++] = child.id;
            output = child.input;
            continue;
        }
        if (started) os_close(output);
    }
    if (pipeline->connector == IN_BACKGROUND) return status;
    while (started--) os_wait(children[started], started || status ? NULL : &status);
    return status;
}

static Pipeline parsed;
static char status_text[4] = "0";

// Gives what is wrong with the list that begins here, so that none of it runs; or NULL.
static const char *check_list(const char *line) {
    for (bool is_first = true;; is_first = false) {
        const char *mistake = parse_pipeline(&line, status_text, &parsed);
        if (mistake) return mistake;
        if (!is_first && !parsed.count) return "a command is missing";
        if (!is_first && parsed.connector == IN_BACKGROUND)
            return "a list with && or || cannot run in the background";
        if (parsed.connector == THEN || parsed.connector == IN_BACKGROUND) return NULL;
    }
}

// Gives the rest of the line.
static const char *run_list(const char *line) {
    for (bool is_skipped = false;;) {
        parse_pipeline(&line, status_text, &parsed);
        if (parsed.count && !is_skipped) sprintf(status_text, "%d", run(&parsed));
        if (parsed.connector == THEN || parsed.connector == IN_BACKGROUND) return line;
        is_skipped = (*status_text == '0') != (parsed.connector == IF_SUCCESS);
    }
}

static void run_line(char *text) {
    replace_no_break_spaces(text);
    for (const char *line = text; *line; line = run_list(line)) {
        const char *mistake = check_list(line);
        if (!mistake) continue;
        fprintf(stderr, "sh: %s\n", mistake);
        sprintf(status_text, "%d", MISUSE);
        return;
    }
}

// Scripts saved elsewhere have carriage returns, or UTF-16's zeros and byte-order mark.
static int read_character(void) {
    static int previous;
    for (;;) {
        int c = getchar();
        if (c == '\0' || c >= 0xfe) continue;
        bool is_second_half = c == '\n' && previous == '\r';
        previous = c;
        if (!is_second_half) return c == '\r' ? '\n' : c;
    }
}

// Returns the line's whole length, of which at most LONGEST_LINE bytes are kept, or EOF.
static int read_line(char line[LONGEST_LINE + 1]) {
    int length = 0, c;
    while ((c = read_character()) != '\n' && c != EOF) {
        if (length < LONGEST_LINE) line[length] = (char)c;
        if (++length == 3 && memcmp(line, "\xef\xbb\xbf", 3) == 0) length = 0;
    }
    line[length < LONGEST_LINE ? length : LONGEST_LINE] = '\0';
    return c == EOF && length == 0 ? EOF : length;
}

static void forget_ended_jobs(void) {
    Message reply;
    while (ask(PLACEMENT, REAP, own_id(), 0, &reply)) continue;
}

int main(void) {
    bool is_at_console = os_input().server == CONSOLE;
    for (char line[LONGEST_LINE + 1];;) {
        if (is_at_console) fputs("$ ", stderr);
        int length = read_line(line);
        if (length == EOF) break;
        forget_ended_jobs();
        if (length > LONGEST_LINE)
            fprintf(stderr, "sh: the line is too long; the limit is %d bytes\n", LONGEST_LINE);
        else
            run_line(line);
    }
    if (is_at_console) fputc('\n', stderr);
    while (os_wait(0, NULL)) continue;
    return 0;
}
