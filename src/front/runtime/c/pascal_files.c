// Pascal's files, on the streams of `streams.c`.
//
// A file variable is 264 characters:
//     0       0 if it has no name yet, else 'c'losed, 'r'eading, 'w'riting or 'b'oth
//     1, 3    its stream: the low byte and the high one
//     2       for `input` and `output`, one more than the standard stream that it replaces
//     4..7    the size of an element
//     8..     its name, as a string
//
// An operation that fails leaves Free Pascal's code for that in `io_error`, and until `ioresult`
// takes it away, all others do nothing. Under {$I+}, `io_check` follows each operation.

static int io_error;

int io_result(void) {
    int result = io_error;
    io_error = 0;
    return result;
}

static Object io_error_text(void) {
    switch (io_error) {
        case 2: return "file not found";
        case 4: return "too many open files";
        case 5: return "access to the file is denied";
        case 100: return "reading past the end of the file";
        case 102: return "the file has not been assigned a name";
        case 103: return "the file is not open";
        case 104: return "the file is not open for input";
        case 105: return "the file is not open for output";
        case 106: return "unreadable input: expected a number";
        default: return "the position is not in the file";
    }
}

void io_check(void) {
    if (io_error != 0) fail_with(text_join(io_error_text(), " (I/O error"), io_error, ")");
}

// Takes the result of a routine on streams, and tells whether it went well.
static bool io_succeeded(int result) {
    if (result < 0) io_error = result == -2 ? 2 : result == -24 ? 4 : result == -22 ? 156 : 5;
    return result >= 0;
}

static int stream_in(char *file) {
    return file[1] & 255 | file[3] << 8;
}

static bool file_is_open(char *file) {
    return file[0] != 0 && file[0] != 'c';
}

// The stream, if `file` is open for this `use`: 'r', 'w', or 0 for any. Or else one that is
// never open, so that it reads nothing and drops what is written.
static int stream_of_file(char *file, int use) {
    if (io_error != 0) return no_stream();
    if (!file_is_open(file)) io_error = 103;
    else if (use != 0 && file[0] != use && file[0] != 'b') io_error = use == 'r' ? 104 : 105;
    return io_error == 0 ? stream_in(file) : no_stream();
}

static void release_stream(char *file) {
    if (!file_is_open(file)) return;
    bool shares_console = file[2] == 0 && stream_in(file) < 3;
    if (shares_console) flush_output();
    else stream_close(stream_in(file));
    file[0] = 'c';
}

void file_assign(char *file, char *name) {
    release_stream(file);
    file[0] = 'c';
    string_copy(file + 8, name, 1, 255);
}

// The empty name stands for standard input or output.
static void file_open(char *file, Object mode, int state) {
    if (io_error == 0 && file[0] == 0) io_error = 102;
    if (io_error != 0) return;
    release_stream(file);
    Object name = text_of_pascal_string(file + 8);
    int stream = file[2] != 0 ? file[2] - 1 : text_at(mode, 0) != 'r';
    if (text_length(name) > 0) {
        stream = file[2] != 0 ? stream_reopen(stream, name, mode) : stream_open(name, mode);
    }
    if (!io_succeeded(stream)) return;
    file[0] = state;
    file[1] = stream;
    file[3] = stream >> 8;
}

void text_reset(char *file) {
    file_open(file, "r", 'r');
}

void text_rewrite(char *file) {
    file_open(file, "w", 'w');
}

// Unlike C's, it needs the file to be there.
void text_append(char *file) {
    bool is_missing = file[8] != 0 && !file_exists(text_of_pascal_string(file + 8));
    if (io_error == 0 && is_missing) io_error = 2;
    file_open(file, "a", 'w');
}

static void set_element_size(char *file, int size) {
    if (io_error == 0 && size <= 0) io_error = 2;
    for (int i = 0; i < 4; i++) file[4 + i] = size >> 8 * i;
}

static long element_size(char *file) {
    return file[4] & 255 | (file[5] & 255) << 8 | (file[6] & 255) << 16 | file[7] << 24;
}

void file_reset(char *file, int size) {
    set_element_size(file, size);
    file_open(file, "r+", 'b');
}

void file_rewrite(char *file, int size) {
    set_element_size(file, size);
    file_open(file, "w+", 'b');
}

void file_close(char *file) {
    if (stream_of_file(file, 0) != no_stream()) release_stream(file);
}

void file_flush(char *file) {
    stream_flush(stream_of_file(file, 'w'));
}

void file_erase(char *file) {
    if (io_error == 0 && file[0] != 'c') io_error = 102;
    if (io_error == 0) io_succeeded(file_remove(text_of_pascal_string(file + 8)));
}

void file_change_name(char *file, char *name) {
    if (io_error == 0 && file[0] != 'c') io_error = 102;
    Object old_name = text_of_pascal_string(file + 8);
    if (io_error == 0 && io_succeeded(file_rename(old_name, text_of_pascal_string(name)))) {
        file_assign(file, name);
    }
}

// Text files. `write(f, x)` is `write(x)` between `begin_writing` and `end_writing`.

void begin_writing(char *file) {
    select_output(stream_of_file(file, 'w'));
}

void begin_writing_output(void) {
    select_output(io_error == 0 ? 1 : no_stream());
}

void end_writing(void) {
    select_output(1);
}

void begin_reading(char *file) {
    select_input(stream_of_file(file, 'r'));
}

void begin_reading_input(void) {
    select_input(io_error == 0 ? 0 : no_stream());
}

void end_reading(void) {
    select_input(0);
}

bool seek_eof(void) {
    skip_blanks();
    return eof();
}

bool seek_eoln(void) {
    while (peek() == ' ' || peek() == '\t') input_at++;
    return eoln();
}

// Reads up to the next blank, and tells whether there was anything.
static bool read_word(char *word) {
    skip_blanks();
    string_clear(word);
    while (peek() > ' ' && string_length(word) < 255) string_append_char(word, 255, getchar());
    return string_length(word) > 0;
}

static void note_wrong_number(void) {
    if (string_value_error() == 0) return;
    io_error = 106;
    select_input(no_stream());
}

// A `qword` may be too large for `pascal_read_integer`.
long read_unsigned(void) {
    char word[256];
    if (!read_word(word)) return 0;
    long value = string_unsigned_value(word);
    insist_on_number(word, "an unsigned integer");
    return value;
}

// Unlike the routines of `pascal.c`, these two leave an error for `ioresult`.

long try_read_integer(bool is_unsigned) {
    char word[256];
    if (!read_word(word)) return 0;
    long value = is_unsigned ? string_unsigned_value(word) : string_value(word);
    note_wrong_number();
    return value;
}

double try_read_real(void) {
    char word[256];
    if (!read_word(word)) return 0;
    double value = string_real_value(word);
    note_wrong_number();
    return value;
}

// `names` has a space after the name of each value.
int read_enumerator(Object names, bool leaves_error) {
    Object word = new_builder(), all = text_split(names, " ", 0);
    skip_blanks();
    while (isalnum(peek()) || peek() == '_') builder_add(word, getchar());
    for (int i = 0; i < java_array_length(all); i++) {
        if (text_equals_in_any_case(text_of_object(word), text_of_object(java_array_element(all, i)))) return i;
    }
    if (!leaves_error) fail(text_join("unreadable input: expected one of ", text_trimmed(names)));
    io_error = 106;
    return 0;
}

// Typed and untyped files. Their bytes are as Free Pascal lays them out on x86-64.

long file_position(char *file) {
    int stream = stream_of_file(file, 0);
    return stream == no_stream() ? 0 : stream_position(stream) / element_size(file);
}

long file_size(char *file) {
    int stream = stream_of_file(file, 0);
    return stream == no_stream() ? 0 : stream_length(stream) / element_size(file);
}

bool file_is_at_end(char *file) {
    return file_position(file) >= file_size(file);
}

void file_seek(char *file, long element) {
    int stream = stream_of_file(file, 0);
    if (stream != no_stream()) io_succeeded(stream_seek(stream, element * element_size(file)));
}

void file_truncate(char *file) {
    int stream = stream_of_file(file, 'w');
    if (stream != no_stream()) stream_truncate(stream);
}

long file_elements_in(char *file, long bytes) {
    return bytes == 0 ? 0 : bytes / element_size(file);
}

// As many of `count` elements as are left. Unless `may_end`, fewer than that are an error.
long file_bytes_to_read(char *file, long count, bool may_end) {
    int stream = stream_of_file(file, 'r');
    if (stream == no_stream() || count <= 0) return 0;
    long wanted = count * element_size(file);
    if (unread_end[stream] - unread_at[stream] >= wanted) return wanted;
    long left = file_size(file) - file_position(file);
    if (left >= count) return wanted;
    if (!may_end) io_error = 100;
    return left > 0 ? left * element_size(file) : 0;
}

long file_bytes_to_write(char *file, long count) {
    return stream_of_file(file, 'w') == no_stream() || count <= 0 ? 0 : count * element_size(file);
}

void file_get_bytes(char *file, char *bytes, int count) {
    for (int i = 0; i < count; i++) bytes[i] = stream_get(stream_in(file));
}

void file_put_bytes(char *file, char *bytes, int count) {
    for (int i = 0; i < count; i++) stream_put(stream_in(file), bytes[i]);
}
