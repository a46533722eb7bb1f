// Each line that is marked traps when `run` is called with its number.
#include "checks.h"

static int cells[8] = {3, 1, 4, 1, 5, 9, 2, 6};
volatile int zero;

static int divide(int dividend, int divisor) {
    int quotient = dividend / divisor; // trap 1 in divide
    return quotient + 1;
}

static int sum_of_remainders(int count, int divisor) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
        sum += cells[i & 7] % (divisor + 2 - i); // trap 2 in sum_of_remainders
    }
    return sum;
}

__attribute__((export_name("run"))) int run(int which) {
    int result = zero;
    if (which == 1) result = divide(which + 40, result);
    if (which == 2) result = sum_of_remainders(which + 5, result);
    if (which == 3) result = load_far(result - 16);
    if (which == 4) result = require_positive(result);
    if (which == 5) result = 7 / result; // trap 5 in run
    return result;
}
