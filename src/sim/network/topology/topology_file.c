// line       = [link | "processors" NUMBER | "nopsim topology" NUMBER] [comment]
// link       = end end | NUMBER linkname NUMBER linkname
// end        = NUMBER [(":" | ".") linkname]
// Between them may stand blanks, commas, semicolons, quotes, bars, dashes and arrows.
// Before the first link there may be headings, as spreadsheets save them: a title, column names, "sep=;".
#include "sim/network/topology/topology_file.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "support/text.h"

enum { MAX_FIELDS = 4, FIELD_SIZE = 24, MAX_HEADINGS = 8, ANY_LINK = LINKS };

typedef struct Field {
    char text[FIELD_SIZE]; // in lower case
    bool attached;         // to the field before it, by a colon or a full stop
} Field;

typedef struct End {
    uint32_t index;
    unsigned link; // or ANY_LINK
} End;

typedef struct ListedLink {
    End ends[2];
    uint32_t line;
} ListedLink;

typedef struct Reader {
    const char *name;
    Error *error;
    uint32_t line;
    uint32_t declared; // by a `processors` line, else 0
    uint32_t highest;
    Buffer links; // of ListedLink
} Reader;

PRINTF_LIKE(2) static void complain(Reader *reader, const char *format, ...) {
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_format(reader->error, "%s:%u: %s", reader->name, reader->line, cause);
}

#define REFUSE(reader, ...) (complain((reader), __VA_ARGS__), false)
#define CELL_SEPARATORS ",;\t|"
#define LINK_FORMS "a link is written as '0 1' or '0:east 1:west'"

// The bytes of the separator at `text`, or 0. Word processors put in no-break spaces and long dashes.
static size_t separator_size(const char *text) {
    static const char *const wide[] = {"\u00a0", "\u202f", "\u2013", "\u2014", "\u2194"};
    if (*text && strchr(" \t\f\v,;\"'-<>=|", *text)) return 1;
    for (size_t i = 0; (*text & 0x80) && i < COUNT_OF(wide); i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) return strlen(wide[i]);
    return 0;
}

static bool ends_line(const char *text) {
    return !*text || *text == '\n' || *text == '#' || (text[0] == '/' && text[1] == '/');
}

// A dash that touches only the number after it is a sign, and taking it for a separator would hide a mistake.
static bool is_minus(const char *line, const char *at) {
    return at[0] == '-' && isdigit((unsigned char)at[1]) && (at == line || strchr(" \t,;\":.", at[-1]));
}

static bool split(Reader *reader, const char *line, Field *fields, unsigned *count) {
    bool attached = false;
    for (const char *at = line; !ends_line(at);) {
        if (is_minus(line, at)) return REFUSE(reader, "processors and links have no negative numbers");
        if (isalnum((unsigned char)*at)) {
            if (*count == MAX_FIELDS) return REFUSE(reader, "too much for one line; " LINK_FORMS);
            Field *field = &fields[(*count)++];
            *field = (Field){.attached = attached};
            for (size_t i = 0; isalnum((unsigned char)*at); i++) {
                if (i + 1 == FIELD_SIZE) return REFUSE(reader, "'%s...' is too long", field->text);
                field->text[i] = (char)tolower((unsigned char)*at++);
            }
            attached = false;
        } else if ((*at == ':' || *at == '.') && *count && !attached) {
            attached = true;
            at++;
        } else if (separator_size(at)) {
            at += separator_size(at);
        } else {
            return REFUSE(reader, "unexpected character in column %td; " LINK_FORMS, at - line + 1);
        }
    }
    return !attached || REFUSE(reader, "a link's name or number is missing at the end of the line");
}

static bool read_processor(Reader *reader, const Field *field, End *end) {
    uint64_t index;
    if (field->attached || !text_to_number(field->text, MAX_PROCESSORS - 1, &index))
        return REFUSE(reader, "'%s' is not a processor number (0 to %d); " LINK_FORMS, field->text,
                      MAX_PROCESSORS - 1);
    *end = (End){(uint32_t)index, ANY_LINK};
    if (end->index > reader->highest) reader->highest = end->index;
    return true;
}

static bool read_link_name(Reader *reader, const Field *field, End *end) {
    static const char *const names[LINKS] = {"north", "east", "south", "west"};
    uint64_t number = ANY_LINK;
    for (unsigned link = 0; link < LINKS; link++)
        if (strcmp(field->text, names[link]) == 0 || (field->text[0] == names[link][0] && !field->text[1]))
            number = link;
    if (number == ANY_LINK && !text_to_number(field->text, LINKS - 1, &number))
        return REFUSE(reader, "'%s' is not a link: use 0 to 3, or north, east, south or west", field->text);
    end->link = (unsigned)number;
    return true;
}

static bool read_link(Reader *reader, const Field *fields, unsigned count) {
    ListedLink link = {.line = reader->line};
    unsigned next = 0;
    for (unsigned side = 0; side < 2; side++) {
        if (next == count) return REFUSE(reader, "the other end is missing; " LINK_FORMS);
        if (!read_processor(reader, &fields[next++], &link.ends[side])) return false;
        bool named = next < count && (fields[next].attached || count == MAX_FIELDS);
        if (named && !read_link_name(reader, &fields[next++], &link.ends[side])) return false;
    }
    if (next < count) return REFUSE(reader, "unexpected '%s'; " LINK_FORMS, fields[next].text);
    if (BUFFER_COUNT(&reader->links, ListedLink) == (size_t)MAX_PROCESSORS * LINKS / 2)
        return REFUSE(reader, "more links than %d processors have", MAX_PROCESSORS);
    return buffer_append(&reader->links, &link, sizeof link) || REFUSE(reader, "out of memory");
}

static bool read_version(Reader *reader, const Field *fields, unsigned count) {
    uint64_t version;
    if (count < 3 || strcmp(fields[1].text, "topology") != 0 ||
        !text_to_number(fields[2].text, UINT32_MAX, &version) || version == 0)
        return REFUSE(reader, "expected 'nopsim topology %d'", TOPOLOGY_FILE_VERSION);
    if (version > TOPOLOGY_FILE_VERSION || count > 3)
        return REFUSE(reader, "this file needs a newer nopsim; this one reads topology files of version %d",
                      TOPOLOGY_FILE_VERSION);
    return true;
}

static bool read_count(Reader *reader, const Field *fields, unsigned count) {
    uint64_t number;
    if (count != 2 || !text_to_number(fields[1].text, MAX_PROCESSORS, &number) || number == 0)
        return REFUSE(reader, "expected 'processors' and a number from 1 to %d", MAX_PROCESSORS);
    if (reader->declared && reader->declared != number)
        return REFUSE(reader, "an earlier line says 'processors %u'", reader->declared);
    reader->declared = (uint32_t)number;
    return true;
}

static bool read_line(Reader *reader, const char *line) {
    Field fields[MAX_FIELDS];
    unsigned count = 0;
    if (!split(reader, line, fields, &count)) return false;
    if (count == 0) return true;
    if (strcmp(fields[0].text, "nopsim") == 0) return read_version(reader, fields, count);
    return strcmp(fields[0].text, "processors") == 0 ? read_count(reader, fields, count)
                                                     : read_link(reader, fields, count);
}

static bool has_number_in_second_cell(const char *line) {
    line += strcspn(line, CELL_SEPARATORS "\n");
    if (!*line || *line == '\n') return false;
    line += 1 + strspn(line + 1, " \"");
    size_t digits = strspn(line, "0123456789");
    return digits && strchr(CELL_SEPARATORS "\"\n", line[digits]);
}

// Whether a line that could not be read is words, and not a mistyped link, version or count.
static bool is_heading(const char *line) {
    while (separator_size(line)) line += separator_size(line);
    size_t length = strcspn(line, "\n"), letters = 0;
    if (strcspn(line, "0123456789") >= length) return true;
    if (strncasecmp(line, "nopsim", strlen("nopsim")) == 0 ||
        strncasecmp(line, "processors", strlen("processors")) == 0)
        return false;
    if (has_number_in_second_cell(line)) return false; // as in "NaN,1"
    size_t digits = strspn(line, "0123456789");
    if (digits) return line[digits] == 'x' && *line != '0'; // as in "4x4 grid"
    while (isalpha((unsigned char)line[letters]) || line[letters] & 0x80) letters++;
    return letters >= 2;
}

static bool names_link(const char *column, size_t length) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, column);
    return strcasestr(name, "link") || strcasestr(name, "port") || strcasestr(name, "dir");
}

// Reading "from,to,from_link,to_link" in the usual order would give another network without a word.
static bool check_columns(Reader *reader, const char *line) {
    bool is_link[MAX_FIELDS] = {0};
    unsigned count = 0;
    for (bool more = true; more && count < MAX_FIELDS; count++) {
        size_t length = strcspn(line, CELL_SEPARATORS "\n");
        is_link[count] = names_link(line, length);
        more = line[length] && line[length] != '\n';
        line += length + more;
    }
    return count < MAX_FIELDS || is_link[1] || !is_link[2] ||
           REFUSE(reader, "four columns must be in the order processor, link, processor, link");
}

// If no link follows the headings, the first of them was more likely meant as one.
static bool read_lines(Reader *reader, const char *text) {
    unsigned headings = 0;
    Error first_heading;
    for (reader->line = 1; *text; reader->line++) {
        if (!read_line(reader, text)) {
            if (reader->links.size || !is_heading(text)) return false;
            if (!headings++) first_heading = *reader->error;
            if (headings > MAX_HEADINGS) break;
            if (!check_columns(reader, text)) return false;
        }
        text = strchrnul(text, '\n');
        if (*text) text++;
    }
    if (headings && !reader->links.size) *reader->error = first_heading;
    return !headings || reader->links.size;
}

static uint32_t first_line_with(const Reader *reader, End end) {
    for (const ListedLink *link = reader->links.data;; link++)
        for (unsigned side = 0; side < 2; side++)
            if (link->ends[side].index == end.index && link->ends[side].link == end.link) return link->line;
}

// Marks an end as taken, by making it its own peer for now. An unnamed one gets the lowest free link.
static bool take(Reader *reader, LinkTable *link_table, End *end) {
    if (end->index >= link_table->count)
        return REFUSE(reader, "there is no processor %u: 'processors %u' gives the numbers 0 to %u",
                      end->index, link_table->count, link_table->count - 1);
    LinkEnd *peers = &link_table->peers[end->index * LINKS];
    if (end->link == ANY_LINK) {
        for (end->link = 0; end->link < LINKS && peers[end->link] != NO_LINK_END;) end->link++;
        if (end->link == LINKS) return REFUSE(reader, "processor %u has only %d links", end->index, LINKS);
    } else if (peers[end->link] != NO_LINK_END) {
        return REFUSE(reader, "link %u of processor %u is already used on line %u", end->link, end->index,
                      first_line_with(reader, *end));
    }
    peers[end->link] = end->index * LINKS + end->link;
    return true;
}

static bool take_ends(Reader *reader, LinkTable *link_table, bool named) {
    ListedLink *links = reader->links.data;
    for (size_t i = 0; i < BUFFER_COUNT(&reader->links, ListedLink); i++) {
        reader->line = links[i].line;
        for (unsigned side = 0; side < 2; side++) {
            End *end = &links[i].ends[side];
            if ((end->link != ANY_LINK) == named && !take(reader, link_table, end)) return false;
        }
    }
    return true;
}

// A gap is nearly always a slip, such as numbering from 1, which would boot a processor without links.
static bool check_no_gap(const Reader *reader, const LinkTable *link_table) {
    for (uint32_t index = 0; index < link_table->count; index++) {
        unsigned link = 0;
        while (link < LINKS && link_table->peers[index * LINKS + link] == NO_LINK_END) link++;
        if (link < LINKS) continue;
        const ListedLink *past = reader->links.data;
        while (past->ends[0].index < index && past->ends[1].index < index) past++;
        return FAIL(reader->error,
                    "%s:%u: processor %u is skipped: number the processors from 0 without gaps, or add the "
                    "line 'processors %u'",
                    reader->name, past->line, index, link_table->count);
    }
    return true;
}

static bool connect_all(Reader *reader, LinkTable *link_table) {
    if (!reader->declared && !reader->links.size)
        return FAIL(reader->error, "%s: the file lists no link; " LINK_FORMS, reader->name);
    link_table->count = reader->declared ? reader->declared : reader->highest + 1;
    size_t size = (size_t)link_table->count * LINKS * sizeof(LinkEnd);
    link_table->peers = malloc(size);
    if (!link_table->peers) return FAIL(reader->error, "%s: out of memory", reader->name);
    memset(link_table->peers, 0xFF, size);
    if (!take_ends(reader, link_table, true) || !take_ends(reader, link_table, false)) return false;

    const ListedLink *links = reader->links.data;
    for (size_t i = 0; i < BUFFER_COUNT(&reader->links, ListedLink); i++) {
        LinkEnd first = links[i].ends[0].index * LINKS + links[i].ends[0].link;
        LinkEnd second = links[i].ends[1].index * LINKS + links[i].ends[1].link;
        link_table->peers[first] = second;
        link_table->peers[second] = first;
    }
    return reader->declared || check_no_gap(reader, link_table);
}

bool topology_file_parse(const char *name, const char *text, LinkTable *link_table, Error *error) {
    Reader reader = {.name = name, .error = error};
    *link_table = (LinkTable){0};
    bool done = read_lines(&reader, text) && connect_all(&reader, link_table);
    buffer_free(&reader.links);
    if (!done) link_table_free(link_table);
    return done;
}

bool topology_file_read(const char *path, LinkTable *link_table, Error *error) {
    Buffer text = {0};
    bool done = text_read(path, MAX_TOPOLOGY_FILE_BYTES, &text, error) &&
                topology_file_parse(path, buffer_text(&text), link_table, error);
    buffer_free(&text);
    return done;
}

void link_table_free(LinkTable *link_table) {
    free(link_table->peers);
    *link_table = (LinkTable){0};
}
