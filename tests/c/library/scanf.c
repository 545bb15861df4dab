#include <stdio.h>

static void numbers(void) {
    static const char *const texts[] = {"",       "  ", "x", "12", "12 -0x1f 2.5e1 1e-3", "1 017 inf -.5x",
                                        "+3 4 .", "- 1"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        int a = 0, b = 0, used = -1;
        float c = 0;
        double d = 0;
        int count = sscanf(texts[i], "%d%i %f%lf%n", &a, &b, &c, &d, &used);
        printf("%d: %d %d %g %g %d\n", count, a, b, c, d, used);
    }
    signed char tiny[2] = {0, 9};
    short small[2] = {0, 9};
    long long large;
    unsigned first, second;
    long double wide;
    int count = sscanf("-3 -4 -5000000000 ff17 100% 1.5", "%hhd %hd %lld %2x%o %*d%% %Lf", tiny, small,
                       &large, &first, &second, &wide);
    printf("%d: %d %d %d %d %lld %u %u %Lg\n", count, tiny[0], tiny[1], small[0], small[1], large, first,
           second, wide);
}

static void texts(void) {
    char a[16] = "", b[16] = "", c[16] = "", d[4] = "";
    int count = sscanf(" one,two-3]x yz", "%3s,%[a-z-]%[]0-9]%3c", a, b, c, d);
    printf("%d: %s|%s|%s|%s\n", count, a, b, c, d);
    count = sscanf("key = some value\nrest", "%[^ ] = %[^\n]%[x]", a, b, c);
    printf("%d: %s|%s\n", count, a, b);
    void *null = a, *pointer = NULL;
    double real = 0;
    count = sscanf("(nil) 0x12 -INFinity]-", "%p %p %la%[]-]", &null, &pointer, &real, a);
    printf("%d: %p %p %g %s\n", count, null, pointer, real, a);
}

int main(void) {
    numbers();
    texts();
    int sum = 0;
    for (int number; scanf("%d", &number) == 1;) sum += number;
    printf("%d, then %c\n", sum, getchar());
    for (char word[8]; fscanf(stdin, "%7s", word) != EOF;) puts(word);
    return 0;
}
