// For void main(void), which is not standard but common.
void plain_main(void) __asm__("main");

int __main_argc_argv(int count, char **arguments) {
    (void)count, (void)arguments;
    plain_main();
    return 0;
}
