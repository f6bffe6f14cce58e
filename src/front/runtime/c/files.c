// C's functions on a `FILE`, over streams.c. The compiler hands them the number of the stream.

[[shared]]
static int error_number;

// `errno` is `*errno_address()`.
int *errno_address(void) { return &error_number; }

// Gives -1 for a failure, whose code goes to `errno`.
static long checked(long result) {
    if (result >= 0) return result;
    error_number = -result;
    return -1;
}

static Object text_of_error(int code) {
    switch (code) {
        case 0: return "Success";
        case 1: return "Operation not permitted";
        case 2: return "No such file or directory";
        case 5: return "Input/output error";
        case 9: return "Bad file descriptor";
        case 12: return "Cannot allocate memory";
        case 13: return "Permission denied";
        case 17: return "File exists";
        case 20: return "Not a directory";
        case 21: return "Is a directory";
        case 22: return "Invalid argument";
        case 24: return "Too many open files";
        case 29: return "Illegal seek";
        case 33: return "Numerical argument out of domain";
        case 34: return "Numerical result out of range";
        case 39: return "Directory not empty";
    }
    return text_join("Unknown error ", text_of_long(code));
}

char *strerror(int code) {
    Object text = text_of_error(code);
    char *string = malloc(text_length(text) + 1);
    text_to_bytes(text, 0, text_length(text), string);
    return string;
}

void perror(char *subject) {
    Object start = "";
    if (subject != NULL && *subject != 0) start = text_join(text_of_string(subject), ": ");
    select_stream(2);
    print_text(text_join(start, text_of_error(error_number)));
    print_newline();
    select_stream(1);
}

int fopen(char *name, char *mode) {
    if (find_char(mode, 'x') >= 0 && file_exists(text_of_string(name))) return checked(-17);
    return checked(stream_open(text_of_string(name), text_of_string(mode)));
}

int freopen(char *name, char *mode, int stream) {
    int result = stream_reopen(stream, text_of_string(name), text_of_string(mode));
    if (result < 0) stream_shut(stream);
    return checked(result);
}

int fclose(int stream) { return checked(stream_shut(stream)); }
int remove_named(char *name) { return checked(file_remove(text_of_string(name))); }
int feof(int stream) { return stream_met_end(stream); }
int ferror(int stream) { return stream_error(stream) != 0; }
long ftell(int stream) { return checked(stream_position(stream)); }
int fputc(int c, int stream) { return stream_put(stream, c); }
int ungetc(int c, int stream) { return stream_unget(stream, c); }

int rename_named(char *old_name, char *new_name) {
    return checked(file_rename(text_of_string(old_name), text_of_string(new_name)));
}

int fflush(int stream) {
    stream_flush(stream);
    return 0;
}

int fflush_all(void) {
    stream_flush_all();
    return 0;
}

// `origin` is SEEK_SET, SEEK_CUR or SEEK_END.
int fseek(int stream, long offset, int origin) {
    long start = origin == 0 ? 0 : origin == 1 ? stream_position(stream) : stream_length(stream);
    return checked(start < 0 ? start : stream_seek(stream, start + offset));
}

void rewind(int stream) {
    stream_seek(stream, 0);
    stream_clear(stream);
}

int fputs(char *string, int stream) {
    int length = strlen(string);
    return length == 0 || write_block(string, 1, length, stream) == length ? 1 : -1;
}

bool read_line_from(char *line, int size, int stream) {
    select_input(stream);
    bool is_found = read_line(line, size);
    select_input(0);
    return is_found;
}

char *gets(char *line) {
    if (!read_line(line, 0x7fffffff)) return NULL;
    int end = find_char(line, '\n');
    if (end >= 0) line[end] = 0;
    return line;
}

// Each gives the number of whole items of `size` bytes that it has moved.
long read_block(char *bytes, long size, long count, int stream) {
    int done = 0;
    for (int c; done < size * count && (c = stream_get(stream)) >= 0;) bytes[done++] = c;
    return size == 0 ? 0 : done / size;
}

long write_block(char *bytes, long size, long count, int stream) {
    int done = 0;
    while (done < size * count && stream_put(stream, bytes[done]) >= 0) done++;
    return size == 0 ? 0 : done / size;
}

// As with printf itself, `%d` may be given a `size_t`, and `%ld` an `int`.
static bool points_to_long(void *pointer) {
    return text_ends_with(java_class_name(java_class_of(object_at(pointer))), "[J");
}

// vprintf, once `start_format` has the format. Each entry of `list` points to one argument.
void format_list(void **list) {
    while (print_plain_text()) {
        int start = format_at;
        bool is_whole = read_conversion();
        // That was only a look, and `format_next_...` reads it again.
        if (is_whole) stars_given = stars_used;
        format_at = start;
        void *argument = *list++;
        if (is_whole && conversion == 's') format_next_string(argument);
        else if (is_whole && text_find("fFeEgGaA", conversion, 0) >= 0) format_next_real(*(double *) argument);
        else if (points_to_long(argument)) format_next_integer(*(long *) argument);
        else format_next_integer(*(int *) argument);
    }
}

// `%p`
void format_address(Object text, long address) {
    start_format(text);
    format_next_address(address);
}

void format_next_address(long address) {
    read_conversion();
    if (address == 0) print_text_field("", "(nil)");
    else print_text_field("0x", text_of_unsigned(address, 16));
}

// The JVM has no addresses, so one is made up from the array and the index. The elements have `size` bytes.
long made_up_address(void *pointer, long size) {
    if (pointer == NULL) return 0;
    return 0x500000000000 + ((long) (identity_of(pointer) & 0xfffff) << 24) + (pointer - NULL) * size;
}

// There is only the locale "C".
char *setlocale(int category, char *name) {
    return name == NULL || *name == 0 || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0 ? "C" : NULL;
}
