int load_far(int address);

static inline int require_positive(int value) {
    if (value <= 0) {
        __builtin_trap(); // trap 4 in require_positive
    }
    return value;
}
