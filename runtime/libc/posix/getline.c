#include <stdio.h>
#include <stdlib.h>

static ssize_t read_until(char **line, size_t *capacity, int delimiter, FILE *stream) {
    size_t length = 0;
    if (!*line) *capacity = 0;
    for (int c = EOF; c != (unsigned char)delimiter && (c = fgetc(stream)) != EOF;) {
        if (length + 2 > *capacity) {
            size_t larger = length + length / 2 + 60;
            char *moved = realloc(*line, larger);
            if (!moved) return -1;
            *line = moved;
            *capacity = larger;
        }
        (*line)[length++] = (char)c;
    }
    if (!length) return -1;
    (*line)[length] = '\0';
    return (ssize_t)length;
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *stream) {
    return read_until(line, capacity, delimiter, stream);
}

ssize_t getline(char **line, size_t *capacity, FILE *stream) {
    return read_until(line, capacity, '\n', stream);
}
