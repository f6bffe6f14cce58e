// Buffered input, and reading of the basic types.

// The last place is not for standard input: a text that is being scanned passes through it.
static char input[65536];
static int input_at;
static int input_end;

static Object scanned_text;
static int scanned_at;

// Refills `input` from the console, or in a program that has files, from the selected stream.
// It gives the first byte, or -1 at the end.
[[reads_input]]
extern int more_input(void);

static int refill(void) {
    if (scanned_text == NULL) return more_input();
    if (scanned_at == text_length(scanned_text)) return -1;
    input_at = sizeof input - 1;
    return (input[input_at] = text_at(scanned_text, scanned_at++)) & 255;
}

static int refill_from_console(void) {
    if (input_end < 0) return -1;
    flush_output();
    input_at = 0;
    input_end = java_read(java_stdin(), input, sizeof input - 1);
    return input_end < 0 ? -1 : input[0] & 255;
}

static int interrupted_at;
static int interrupted_end;

// sscanf is scanf between these two.
[[converts]]
void start_scanning_string(char *string) {
    scanned_text = text_of_string(string);
    scanned_at = 0;
    interrupted_at = input_at;
    interrupted_end = input_end;
    input_at = input_end = sizeof input;
}

void end_scanning_string(void) {
    scanned_text = NULL;
    input_at = interrupted_at;
    input_end = interrupted_end;
}

// The next byte, or -1 at the end. `input_at++` takes it.
static int peek(void) {
    return input_at < input_end ? input[input_at] & 255 : refill();
}

static void skip_spaces(void) {
    while (isspace(peek())) input_at++;
}

static void fail_input(Object expected) {
    Object found = "the end of the input";
    if (peek() >= 0) found = "a character that cannot be shown";
    if (isspace(peek())) found = "white space";
    if (isgraph(peek())) found = text_join(text_join("`", text_of_char(peek())), "`");
    Object cause = text_join("unreadable input: expected ", expected);
    fail(text_join(text_join(cause, ", found "), found));
}

int getchar(void) {
    int c = peek();
    if (c >= 0) input_at++;
    return c;
}

// Reads a line as fgets does, and tells whether there was one.
bool read_line(char *line, int size) {
    int length = 0;
    for (int c = 0; c != '\n' && length < size - 1 && (c = getchar()) >= 0;) line[length++] = c;
    if (length == 0 && size != 1) return false;
    line[length] = 0;
    return true;
}

// The next character that is not white space.
int read_char(void) {
    skip_spaces();
    if (peek() < 0) fail_input("a character");
    return getchar();
}

long read_long(void) {
    skip_spaces();
    bool is_negative = peek() == '-';
    if (is_negative || peek() == '+') input_at++;
    if (!isdigit(peek())) fail_input("an integer");
    long value = 0;
    for (int c; isdigit(c = peek()); input_at++) value = value * 10 + (c - '0');
    return is_negative ? -value : value;
}

int read_int(void) {
    return read_long();
}

static Object read_numeral(void) {
    scan_start();
    Object numeral = scan_numeral();
    if (scan_has_failed) fail_input("a number");
    return numeral;
}

double read_real(void) {
    return java_parse_double(read_numeral());
}

float read_float(void) {
    return java_parse_float(read_numeral());
}
