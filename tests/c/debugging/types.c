// One variable of every kind of type. Nothing here depends on the size of long or of a pointer.
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <wchar.h>

enum colour { RED, GREEN = 5, BLUE };
enum access { READ = 1, WRITE = 2, RUN = 4 };
typedef enum { BELOW = -1, LEVEL, ABOVE } Sign;
typedef int (*Combine)(int, int);

struct point {
    int x, y;
};

struct flags {
    unsigned ready : 1;
    int delta : 5;
    enum colour colour : 3;
    unsigned long long wide : 40;
    bool last : 1;
};

union number {
    int32_t integer;
    float real;
    unsigned char bytes[4];
};

typedef struct shape {
    char name[12];
    struct point corners[2];
    union {
        short radius;
        struct {
            signed char width, height;
        };
    };
    struct {
        double weight;
        enum { FLAT, SOLID } form;
    } body;
    const struct shape *next;
    Combine combine;
    const char *const *labels;
} Shape;

struct __attribute__((packed)) wire {
    char tag;
    int length;
    short sum;
};

static int add(int a, int b) {
    return a + b;
}

static int subtract(int a, int b) {
    return a - b;
}

signed char tiny = -3;
uint8_t byte = 200;
short small = -12345;
unsigned short half = 54321;
int whole = -2147483647 - 1;
unsigned positive = 4000000000U;
long long large = -9000000000000000000LL;
uint64_t huge = 18446744073709551615ULL;
__int128 vast = (__int128)1 << 100;
bool truths[2] = {true, false};
float single = 0.1F;
double twice = -1e-300;
double odd[4] = {__builtin_inf(), -0.0, __builtin_nan(""), 1e22};
long double extended = 1.5L;
_Complex double plane = 1 - 2.5i;
enum colour colours[3] = {RED, BLUE, (enum colour)9};
enum access rights[4] = {READ | RUN, 0, 11, 8};
Sign sign = BELOW;
char letter = '\n';
char greeting[32] = "hello";
char escapes[] = "\0001\1a\377\033\177 \xc3\xa9\"'\\";
char rule[260] = "ab------------------------------cd";
char long_text[260];
wchar_t wide_text[5] = L"a\u00e9";
const char *message = "a string";
const char *nothing;
unsigned char *raw = (unsigned char *)greeting + 1;
static const char *const labels[] = {"one", "two"};
static const short primes[] = {2, 3, 5, 7};
int counts[300];
int zeros[40] = {1, [30] = 2};
int matrix[2][3] = {{1, 2, 3}, {4, 5, 6}};
int (*row)[3] = &matrix[1];
int *cell = &matrix[0][2];
void *anything = &zeros;
struct point origin;
struct flags flags = {1, -7, BLUE, 0xFEDCBA9876ULL, true};
union number number = {.real = 1.5F};
struct wire wire = {'w', 0x12345678, -2};
Shape square = {"square", {{1, 2}, {3, 4}}, {.radius = 513}, {2.25, SOLID}, NULL, subtract, labels};
Shape circle = {.name = "circle", .next = &square, .combine = add};
static int only_written;
static int never_written = 7;
static short two_values;

int main(void) {
    static int calls = 3;
    struct flags copy = flags;
    Shape *shape = &circle;
    char word[6] = "word";
    for (int i = 0; i < 300; i++) counts[i] = i * i;
    for (int i = 0; i < 259; i++) long_text[i] = (char)('a' + i % 26);
    only_written = shape->combine(calls++, never_written);
    two_values = 12;
    copy.delta = primes[2];
    return strlen(word) + copy.delta != 9; // stop here
}
