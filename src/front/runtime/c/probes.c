// What instrumented classes call. `count.rs` and `trace.rs` read the lines that begin with \036.

static long *run_counts;
static int number_of_runs;

static void start_counting(int runs) {
    run_counts = calloc(runs + 1, sizeof(long));
    number_of_runs = runs;
}

static void count_run(int run) {
    run_counts[run]++;
}

static void report_counts(void) {
    java_print(java_stderr(), "\036counts");
    for (int run = 0; run < number_of_runs; run++)
        java_print(java_stderr(), text_join(" ", text_of_long(run_counts[run])));
    java_print_line(java_stderr(), "");
}

// An event goes to standard output, so that its place among what the program prints is known.
// It goes round the buffer, whose count of bytes is printf's result.
static void trace_long(long value, int probe) {
    Object event = text_join(text_join(text_of_long(probe), " "), text_of_long(value));
    flush_output();
    java_print_line(java_stdout(), text_join("\036trace ", event));
}

static void trace_int(int value, int probe) {
    trace_long(value, probe);
}

static void trace_double(double value, int probe) {
    trace_long(bits_of_double(value), probe);
}

static void trace_float(float value, int probe) {
    trace_int(bits_of_float(value), probe);
}
