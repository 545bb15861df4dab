/* Many programs include this without need. One that calls its functions does not build: use <stdio.h>. */
#include <sys/types.h>
