// From start-up to main. clang gives `int main(void)` the name that is called here; for every other form,
// runtime/start/main_forms.c supplies it.
#include <nop/intrinsics.h>
#include <nop/platform.h>
#include <stdlib.h>

int __main_void(void);

void __nop_main(void) {
    __nop_prepare();
    exit(__main_void());
}
