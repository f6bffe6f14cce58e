// The ways in which a program ends.

static bool output_has_failed;

// A message is on its way, and a failure to flush must not displace it.
[[shared]]
static bool is_failing;

// Runs on every way out, and flushes whatever the program has printed.
extern void finish(void);

void exit(int status) {
    finish();
    java_exit(status);
}

// Returning is quicker than System.exit, and spares a Java program that called our `main`.
static void end_main(int status) {
    finish();
    if (status != 0) java_exit(status);
}

// The line of a frame of the Java stack. A class file has only 16 bits for one, so in a longer
// program this also corrects it.
extern int frame_line(Object frame);

// How a message names a line of the class's source file.
extern Object name_line(Object file, int line);

static Object file_and_line(Object file, int line) {
    return text_join(text_join(file, ":"), text_of_long(line));
}

// A class has one source file, whose lines count through all of the program's files in turn. The
// table has a row for each file after the first: how many lines come before it, and its name.
static Object line_among_files(Object file, int line, Object table) {
    Object rows = text_split(text_decoded(table), "/", 0);
    for (int i = java_array_length(rows) - 1; i >= 0; i--) {
        Object row = text_split(text_of_object(java_array_element(rows, i)), " ", 2);
        int before = number_among(row, 0);
        if (line > before) return file_and_line(text_of_object(java_array_element(row, 1)), line - before);
    }
    return file_and_line(file, line);
}

// As in "prog.c:3", or NULL. Java's own frames have lines in `.java` files, and the runtime's have
// no lines at all.
static Object source_position(Object frame) {
    Object file = text_of_object(java_frame_file(frame));
    return frame_line(frame) > 0 && !text_ends_with(file, ".java") ? name_line(file, frame_line(frame)) : NULL;
}

// A call that is listed already is part of a recursion, for which "..." stands.
static Object with_caller(Object message, Object frame) {
    Object function = text_of_object(java_frame_method(frame));
    int suffix = text_find(function, '$', 1);
    if (suffix > 0) function = text_slice(function, 0, suffix);
    Object line = text_join(text_join("\n    called from ", source_position(frame)), text_join(", in ", function));
    if (text_search(message, line) < 0) return text_join(message, line);
    return text_ends_with(message, "...") ? message : text_join(message, "\n    ...");
}

static void complain(Object message, int status) {
    is_failing = true;
    finish();
    java_print_line(java_stderr(), message);
    java_exit(status);
}

static void report_fault(Object thrown, Object cause) {
    Object frames = java_stack_trace(thrown), message = text_join("run-time error: ", cause);
    bool is_placed = false;
    for (int i = 0; i < java_array_length(frames); i++) {
        Object frame = java_array_element(frames, i), position = source_position(frame);
        if (position == NULL) continue;
        message = is_placed ? with_caller(message, frame) : text_join(text_join(position, ": "), message);
        is_placed = true;
    }
    complain(message, 1);
}

static int number_among(Object words, int position) {
    return java_parse_int(text_of_object(java_array_element(words, position)));
}

// As in "index 11 of `a` (1..10)".
static Object describe_index(long index, int length, long first, Object array) {
    Object bounds = text_join(text_join(" (", text_of_range(first, first + length - 1)), ")");
    return text_join(text_join("index ", text_of_long(first + index)), text_join(array, bounds));
}

// Each array of this length that the line subscripts. A fault within the runtime has no line.
// `middle::lower::array_names` describes the table.
static Object describe_arrays(Object table, int line, int index, int length) {
    Object rows = text_split(text_decoded(table), "\n", -1), found = NULL;
    int latest = 0;
    for (int i = 0; i < java_array_length(rows) - 1; i++) {
        Object row = text_split(text_of_object(java_array_element(rows, i)), " ", 4);
        if (number_among(row, 0) > line) break;
        if (number_among(row, 0) > latest) found = NULL;
        latest = number_among(row, 0);
        if (number_among(row, 1) != length && number_among(row, 1) != 0) continue;
        Object array = text_of_object(java_array_element(row, 3));
        Object one = describe_index(index, length, number_among(row, 2), array);
        found = found != NULL ? text_join(text_join(found, " or "), one) : one;
    }
    return found != NULL ? found : describe_index(index, length, 0, "");
}

// From Java 11 on, the message is "Index 10 out of bounds for length 10".
static Object cause_of_bad_index(Object thrown, Object table) {
    Object message = text_of_object(java_message(thrown)), frames = java_stack_trace(thrown);
    if (!text_matches(message, "Index \\S+ out of bounds for length \\d+")) {
        return "array index out of bounds";
    }
    Object words = text_split(message, " ", 0);
    int line = java_array_length(frames) > 0 ? frame_line(java_array_element(frames, 0)) : 0;
    Object arrays = describe_arrays(table, line, number_among(words, 1), number_among(words, 7));
    return text_join("array index out of bounds: ", arrays);
}

// A program's handler of faults is a row of the `report_` routines below, for those faults that the
// program can have. Each of them ends the program if the fault is its own.

static bool is_of_kind(Object thrown, Object kind) {
    return text_ends_with(java_class_name(java_class_of(thrown)), kind);
}

static void report_kind(Object thrown, Object kind, Object cause) {
    if (is_of_kind(thrown, kind)) report_fault(thrown, cause);
}

static void report_bad_index(Object thrown, Object table) {
    if (is_of_kind(thrown, "IndexOutOfBoundsException")) report_fault(thrown, cause_of_bad_index(thrown, table));
}

static void report_failed_output(Object thrown) {
    if (!output_has_failed) return;
    Object reason = text_of_object(java_message(thrown));
    // Nobody is listening. A shell gives this status to a process that SIGPIPE has killed.
    if (text_search(reason, "pipe") >= 0) java_exit(141);
    complain(text_join("run-time error: cannot write the output: ", reason), 1);
}

static void report_anything(Object thrown) {
    report_fault(thrown, text_of_object(thrown));
}

// Even saying that the memory is full takes some, so a program that allocates keeps a little back.
// A collector that works by regions has about 2,048, and gains nothing unless it frees a whole one.
static Object spare_memory;

static void keep_spare_memory(void) {
    spare_memory = new_builder();
    builder_reserve(spare_memory, 600000 + java_memory_limit(java_runtime()) / 2048);
}

static void release_spare_memory(void) {
    spare_memory = NULL;
}

// Ends the program with a fault at the line that the user's code has reached.
[[shared]]
void fail(Object cause) {
    report_fault(java_new_throwable(), text_decoded(cause));
}

// The cause is `before`, a space, `number`, then `after`.
void fail_with(Object before, long number, Object after) {
    fail(text_join(text_join(before, " "), text_join(text_of_long(number), after)));
}

// Our texts hold a byte of UTF-8 in each character. Messages and arguments are Java's own strings.
static Object text_decoded(Object bytes) {
    return java_decode(java_encode(bytes, "ISO-8859-1"), "UTF-8");
}

static Object text_encoded(Object text) {
    return java_decode(java_encode(text, "UTF-8"), "ISO-8859-1");
}

static Object text_of_range(long low, long high) {
    return text_join(text_join(text_of_long(low), ".."), text_of_long(high));
}

// `array` ends the message, as in " of `a`".
int check_index_of(int index, int low, int high, Object array) {
    if (index < low || index > high) fail_index(index, low, high, array);
    return index;
}

// Apart from its caller, so that HotSpot finds that one small enough to inline.
static void fail_index(int index, int low, int high, Object array) {
    Object bounds = text_join(" out of bounds ", text_of_range(low, high));
    fail_with("array index", index, text_join(bounds, array));
}

int checked_subscript_of(long index, Object array) {
    if ((int)index != index) fail_with("array index out of bounds: index", index, array);
    return index;
}

// The same two checks without a name, which stored listings may call.
int check_index(int index, int low, int high) {
    return check_index_of(index, low, high, "");
}

int checked_subscript(long index) {
    return checked_subscript_of(index, "");
}

void abort(void) {
    fail("abort was called");
}

void assert(bool holds) {
    if (!holds) fail("assertion failed");
}
