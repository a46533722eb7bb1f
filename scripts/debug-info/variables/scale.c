// A unit of its own, so that the compiler does not inline this function, and wasm-hone does.
__attribute__((import_name("stop"))) int stop(void);

int scale(int factor, int unused) {
    int doubled = factor * 2;
    doubled += stop();
    return doubled * stop() + factor;
}
