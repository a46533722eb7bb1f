// A unit of its own, so that the compiler does not inline these functions, and wasm-hone does.
#include "checks.h"

int load_far(int address) {
    int scaled = address * 4;
    return *(volatile int *)scaled; // trap 3 in load_far
}
