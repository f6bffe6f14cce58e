// Streams of bytes, on which C's `FILE` and Pascal's files are built.
//
// A stream is a number below 1,024, as many as Linux usually allows. Numbers 0, 1 and 2 are standard
// input, output and error, and are the *console* unless they have been shut, or a file has been opened
// in their place.
// A routine that fails gives the negative of a Linux `errno` code, unless it says otherwise.

[[uses_streams]]
static Object stream_files[1025];
static bool stream_reads[1025];
static bool stream_writes[1025];
static bool stream_appends[1025];
static bool stream_has_ended[1025];
static int stream_errors[1025];
static bool stream_is_shut[3];

// _IOFBF, _IOLBF or _IONBF.
static int stream_modes[1025];

// A buffer holds either the bytes read ahead, from `unread_at` to `unread_end`, or `unwritten`
// bytes. Reading leaves its first place free, for a byte that is pushed back.
static char stream_buffers[1025][4096];
static int unread_at[1025];
static int unread_end[1025];
static int unwritten[1025];

// This one is never open.
static int no_stream(void) {
    return 1024;
}

static bool is_console(int stream) {
    return stream < 3 && stream_files[stream] == NULL && !stream_is_shut[stream];
}

bool stream_is_open(int stream) {
    return stream >= 0 && stream <= no_stream() && (is_console(stream) || stream_files[stream] != NULL);
}

// Gives the stream. `mode` is as for C's fopen: "r", "w" or "a", and a "+" to both read and write.
int stream_open(Object name, Object mode) {
    for (int stream = 3; stream < no_stream(); stream++) {
        if (stream_files[stream] == NULL) return stream_reopen(stream, name, mode);
    }
    return -24;
}

// The same, in the place of a stream, which may be a standard one.
int stream_reopen(int stream, Object name, Object mode) {
    if (!text_matches(mode, "[rwa].*")) return -22;
    stream_close(stream);
    int kind = text_at(mode, 0);
    bool updates = text_find(mode, '+', 0) >= 0;
    bool writes = kind != 'r' || updates;
    Object file = file_named(name);
    int error = check_access(file, writes, kind != 'r');
    if (error < 0) return error;
    // Even an empty file takes room.
    if (!java_exists(file)) may_write(512);

    Object access = "r";
    if (writes) access = "rw";
    if (stream == 0) leave_input();
    stream_files[stream] = java_open(file, access);
    stream_reads[stream] = kind == 'r' || updates;
    stream_writes[stream] = writes;
    stream_appends[stream] = kind == 'a';
    stream_modes[stream] = 0;
    if (stream < 3) stream_is_shut[stream] = false;
    if (stream == 0) enter_input();
    if (kind == 'w' && stream_length(stream) > 0) stream_truncate(stream);
    long end = kind == 'a' && !updates ? stream_length(stream) : 0;
    if (end > 0) stream_seek(stream, end);
    return stream;
}

// A standard stream becomes the console again.
int stream_close(int stream) {
    if (!stream_is_open(stream)) return -9;
    stream_flush(stream);
    stream_clear(stream);
    if (is_console(stream)) return 0;
    java_close(stream_files[stream]);
    stream_files[stream] = NULL;
    stream_reads[stream] = stream_writes[stream] = false;
    unread_at[stream] = unread_end[stream] = 0;
    if (stream == 0) input_at = input_end = 0;
    return 0;
}

// As C closes a stream: a standard one then leads nowhere.
static int stream_shut(int stream) {
    int result = stream_close(stream);
    if (stream < 3) stream_is_shut[stream] = true;
    if (stream == 0) input_at = input_end = 0;
    return result;
}

// setvbuf
int buffer_stream(int stream, int mode) {
    stream_flush(stream);
    stream_modes[stream] = mode;
    return stream == 1 ? buffer_output(mode) : 0;
}

// What fprintf gives after it has printed `count` bytes.
int count_if_written(int count, int stream) {
    return stream_writes[stream] || stream != 0 && is_console(stream) ? count : -1;
}

// The code of the last read or write that failed, or 0.
int stream_error(int stream) {
    return stream_errors[stream];
}

// Whether a read has met the end.
bool stream_met_end(int stream) {
    return stream == 0 && is_console(0) ? input_end < 0 : stream_has_ended[stream];
}

void stream_clear(int stream) {
    stream_errors[stream] = 0;
    stream_has_ended[stream] = false;
    if (stream == 0 && input_end < 0) input_at = input_end = 0;
}

static int refuse_transfer(int stream) {
    stream_errors[stream] = 9;
    return -1;
}

static int get_from_file(int stream) {
    if (unread_at[stream] == unread_end[stream]) {
        if (!stream_reads[stream]) return refuse_transfer(stream);
        write_buffer(stream);
        int count = java_file_read(stream_files[stream], &stream_buffers[stream][1], 4095);
        stream_has_ended[stream] = count < 0;
        if (count < 0) return -1;
        unread_at[stream] = 1;
        unread_end[stream] = 1 + count;
    }
    return stream_buffers[stream][unread_at[stream]++] & 255;
}

static int put_in_file(int stream, int c) {
    if (!stream_writes[stream]) return refuse_transfer(stream);
    if (unread_end[stream] > 0) move_file(stream, position_in_file(stream));
    if (unwritten[stream] == 4096) write_buffer(stream);
    stream_buffers[stream][unwritten[stream]++] = c;
    if (stream_modes[stream] == 2 || stream_modes[stream] == 1 && c == '\n') write_buffer(stream);
    return c & 255;
}

static void write_buffer(int stream) {
    int count = unwritten[stream];
    if (count == 0) return;
    unwritten[stream] = 0;
    Object file = stream_files[stream];
    long end = stream_appends[stream] ? java_file_length(file) : 0;
    if (end > 0) java_seek(file, end);
    // Writing beyond the end fills the gap too.
    long gap = confinement() == NULL ? 0 : java_file_position(file) - java_file_length(file);
    if (may_write(gap > 0 ? gap : 0) && may_write(count)) {
        java_file_write(file, stream_buffers[stream], count);
    }
}

static long position_in_file(int stream) {
    long ahead = unread_end[stream] - unread_at[stream];
    return java_file_position(stream_files[stream]) - ahead + unwritten[stream];
}

static void move_file(int stream, long position) {
    write_buffer(stream);
    unread_at[stream] = unread_end[stream] = 0;
    java_seek(stream_files[stream], position < 0 ? 0 : position);
}

// The next byte, or -1 at the end or after an error.
int stream_get(int stream) {
    if (stream == 0) return getchar();
    return get_from_file(stream);
}

// The same, without taking it.
int stream_peek(int stream) {
    if (stream == 0) return peek();
    int c = get_from_file(stream);
    if (c >= 0) unread_at[stream]--;
    return c;
}

// Makes `c` the next byte to be read. Gives it, or -1 if there is no room.
int stream_unget(int stream, int c) {
    if (c < 0) return -1;
    if (stream == 0 && is_console(0)) return unget_to_console(c);
    if (!stream_reads[stream]) return -1;
    stream_flush(stream);
    if (unread_at[stream] == unread_end[stream]) unread_at[stream] = unread_end[stream] = 4096;
    if (unread_at[stream] == 0) return -1;
    stream_has_ended[stream] = false;
    return (stream_buffers[stream][--unread_at[stream]] = c) & 255;
}

static int unget_to_console(int c) {
    if (input_end < 0) input_at = input_end = 0;
    if (input_at == 0) {
        if (input_end == sizeof input - 1) return -1;
        for (int i = input_end++; i > 0; i--) input[i] = input[i - 1];
        input_at++;
    }
    return (input[--input_at] = c) & 255;
}

// Gives the byte, or -1.
int stream_put(int stream, int c) {
    if (stream != 1 && stream != 2) return put_in_file(stream, c);
    select_output(stream);
    print_char(c);
    select_output(1);
    return c & 255;
}

// Afterwards the stream's own buffer holds all that was read ahead, and nothing is unwritten.
void stream_flush(int stream) {
    if (stream == selected_output) flush_output();
    if (stream == selected_input) select_input(stream);
    write_buffer(stream);
}

static bool can_seek(int stream) {
    if (stream == 0 && reads_console()) reopen_standard_input();
    return stream_files[stream] != NULL;
}

// If standard input comes from a file, opens that in the console's place, at the byte that is next.
static void reopen_standard_input(void) {
    Object file = java_new_file("/dev/stdin");
    if (!java_is_file(file) || !java_can_read(file)) return;
    long ahead = java_available(java_stdin()) + (input_end < 0 ? 0 : input_end - input_at);
    stream_files[0] = java_open(file, "r");
    stream_reads[0] = true;
    stream_has_ended[0] = input_end < 0;
    enter_input();
    move_file(0, java_file_length(stream_files[0]) - ahead);
}

long stream_position(int stream) {
    if (!can_seek(stream)) return -29;
    if (stream < 3 || stream_appends[stream]) stream_flush(stream);
    return position_in_file(stream);
}

long stream_length(int stream) {
    if (!can_seek(stream)) return -29;
    stream_flush(stream);
    return java_file_length(stream_files[stream]);
}

// Goes to a position, counted from the start.
int stream_seek(int stream, long position) {
    if (!can_seek(stream)) return -29;
    if (position < 0 || position >= 1L << 40) return -22;
    stream_flush(stream);
    move_file(stream, position);
    stream_has_ended[stream] = false;
    return 0;
}

// Makes the file end at the position, which may lie beyond its end.
int stream_truncate(int stream) {
    if (!stream_writes[stream]) return -9;
    long position = stream_position(stream), growth = position - stream_length(stream);
    move_file(stream, position);
    if (growth < 0 || growth > 0 && may_write(growth)) java_set_length(stream_files[stream], position);
    return 0;
}

void stream_flush_all(void) {
    flush_output();
    for (int stream = 0; stream <= no_stream(); stream++) write_buffer(stream);
}

// Formatted input and output. Every routine that prints or reads does so on the *selected*
// stream, so `fprintf(f, ...)` is `select_output(f), printf(...), select_output(1)`.
//
// In a program that has streams, the hooks `write_output` and `more_input` lead to the routines
// below. Any other program pays nothing for them.

[[uses_streams]]
static int selected_output = 1;
static int selected_input;

void select_output(int stream) {
    if (stream != selected_output) flush_output();
    selected_output = stream;
}

static void write_selected(Object to, char *bytes, int count) {
    int stream = to == java_stdout() ? selected_output : to == java_stderr() ? 2 : -1;
    if (stream > 0 && is_console(stream)) {
        java_write(stream == 2 ? java_stderr() : to, bytes, count);
    } else if (stream >= 0) {
        for (int i = 0; i < count; i++) put_in_file(stream, bytes[i]);
    } else {
        java_write(to, bytes, count);
    }
}

// What was read ahead from the console, while another stream is selected.
static int console_at;
static int console_end;

void select_input(int stream) {
    leave_input();
    selected_input = stream;
    enter_input();
}

// For a Java caller that catches an exception, which has cut short the use of a file.
static void restore_standard_streams(Object thrown) {
    select_output(1);
    select_input(0);
}

static bool reads_console(void) {
    return selected_input == 0 && is_console(0);
}

static void leave_input(void) {
    if (reads_console()) {
        console_at = input_at;
        console_end = input_end;
    } else if (input_at < input_end) {
        unread_at[selected_input]--;
    }
}

static void enter_input(void) {
    input_at = reads_console() ? console_at : 0;
    input_end = reads_console() ? console_end : 0;
}

// A file passes through one place of `input`, a byte at a time. That is the place which the console
// leaves free, unless the file has replaced the console.
static int refill_selected(void) {
    if (reads_console()) return refill_from_console();
    int c = get_from_file(selected_input);
    if (c < 0) return -1;
    input_at = selected_input == 0 ? 0 : sizeof input - 1;
    input_end = input_at + 1;
    input[input_at] = c;
    return c;
}
