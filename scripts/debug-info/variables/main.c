// Every variable has its own name, and has been given a value wherever `stop` is called in its scope.
__attribute__((import_name("stop"))) int stop(void);
int scale(int factor, int unused);

static int collatz(int start) {
    int steps = 0;
    int current = start;
    while (current != 1) {
        int next = current & 1 ? 3 * current + 1 : current / 2;
        steps += stop();
        current = next;
    }
    return steps;
}

__attribute__((export_name("run"))) int run(int seed) {
    int early = seed * 7;
    int total = early ^ 5;
    int late = 0;
    for (int round = 0; round < seed; round++) {
        int square = round * round + early;
        total += scale(square, round);
        if (total & 1) {
            int odd = total - square;
            total += stop() + odd;
        }
    }
    late = collatz(seed + 2);
    stop();
    return total + late;
}
