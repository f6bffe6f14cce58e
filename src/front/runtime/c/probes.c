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

// The lowest three bits of a probe's number are its role, which says what it reports:
// 0 a value, 1 a step, 2 a call, 3 a return, 4 a local, 5 a global, 6 an anchor, 7 changed strings.

// A trace that starts in the middle of a run is silent until it has passed so many anchors.
static long anchors_to_pass;
static long anchors_passed;
static int steps_left;

// Meanwhile it keeps the latest event of each variable: those of the globals by their probe, and
// those of the calls under way on a stack. A call's first entry leads to its caller's.
static long *global_values;
static int *global_probes;
static int number_of_probes;
static long *kept_values;
static int *kept_probes;
static int kept_count;
static int kept_capacity;
static int kept_call;

static void start_tracing(long anchors, int steps, int probes) {
    anchors_to_pass = anchors;
    steps_left = steps;
    number_of_probes = probes;
    global_values = calloc(probes, sizeof(long));
    global_probes = calloc(probes, sizeof(int));
}

// An event goes to standard output, so that its place among what the program prints is known.
// It goes round the buffer, whose count of bytes is printf's result.
static void print_event(int probe, long value, Object more) {
    Object event = text_join(text_join(text_of_long(probe >> 3), " "), text_of_long(value));
    flush_output();
    java_print_line(java_stdout(), text_join(text_join("\036trace ", event), more));
}

// The first probe is for this, and the second for the contents of arrays.
static void report_anchors(void) {
    print_event(0, anchors_passed, "");
}

static void keep_more(void) {
    kept_capacity = 2 * kept_capacity + 64;
    long *values = calloc(kept_capacity, sizeof(long));
    int *probes = calloc(kept_capacity, sizeof(int));
    for (int i = 0; i < kept_count; i++) {
        values[i] = kept_values[i];
        probes[i] = kept_probes[i];
    }
    kept_values = values;
    kept_probes = probes;
}

static void keep_event(int probe, long value, int from) {
    int at = from;
    while (at < kept_count && kept_probes[at] != probe) at++;
    if (at == kept_capacity) keep_more();
    if (at == kept_count) kept_count++;
    kept_probes[at] = probe;
    kept_values[at] = value;
}

// Of a deep recursion, only the innermost calls are told.
static void print_kept_events(void) {
    int first = kept_call;
    for (int calls = 1; calls < 30 && first > 0; calls++) first = kept_values[first];
    for (int at = first; at < kept_count; at++) {
        print_event(kept_probes[at], kept_values[at], "");
        for (int i = 0; at == first && i < number_of_probes; i++)
            if (global_probes[i] != 0) print_event(global_probes[i], global_values[i], "");
    }
}

static void trace_silently(long value, int probe) {
    switch (probe & 7) {
        case 2:
            keep_event(probe, kept_call, kept_count);
            kept_call = kept_count - 1;
            break;
        case 3:
            kept_count = kept_call;
            kept_call = kept_values[kept_call];
            break;
        case 4:
            keep_event(probe, value, kept_call);
            break;
        case 5:
            global_probes[probe >> 3] = probe;
            global_values[probe >> 3] = value;
            break;
        case 6:
            if (++anchors_passed == anchors_to_pass) print_kept_events();
    }
}

// The byte arrays that were seen last, and how each began then. Any of them may be a string.
static Object recent_arrays[8];
static Object recent_texts[8];
static int oldest_array;

static void report_contents(int recent) {
    Object array = recent_arrays[recent];
    if (array == NULL) return;
    Object text = java_decode(array, "ISO-8859-1"), bytes = "";
    if (text_length(text) > 48) text = text_slice(text, 0, 48);
    if (text_starts_with(recent_texts[recent], text, 0)) return;
    recent_texts[recent] = text;
    for (int i = 0; i < text_length(text); i++) bytes = text_join(text_join(bytes, " "), text_of_long(text_at(text, i)));
    print_event(1 << 3, java_identity(array), bytes);
}

static void trace_long(long value, int probe) {
    int role = probe & 7;
    if (anchors_passed < anchors_to_pass) {
        if (role > 1) trace_silently(value, probe);
    } else if (role == 7) {
        for (int recent = 0; recent < 8; recent++) report_contents(recent);
    } else if (role != 6) {
        print_event(probe, value, "");
        if (role == 1 && --steps_left == 0) java_exit(0);
    }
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

static void trace_object(Object object, int probe) {
    bool is_told = anchors_passed >= anchors_to_pass && object != NULL;
    if (is_told && is_of_kind(object, "[B") && !is_of_kind(object, "[[B") && java_array_length(object) <= 65536) {
        int recent = 0;
        while (recent < 8 && recent_arrays[recent] != object) recent++;
        if (recent == 8) {
            recent = oldest_array++ % 8;
            recent_arrays[recent] = object;
            recent_texts[recent] = "";
        }
        report_contents(recent);
    }
    trace_long(java_identity(object), probe);
}
