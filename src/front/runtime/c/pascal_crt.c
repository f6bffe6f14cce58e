// Turbo Pascal's `crt` unit, by ANSI escape sequences. Unless the output is a terminal, nothing is
// written and nothing is waited for.

// For standard input and output: 0 if nobody has asked yet, else 'y' or 'n'.
static int terminal_answers[2];

static bool crt_is_terminal(int descriptor) {
    if (terminal_answers[descriptor] == 0) {
        terminal_answers[descriptor] = is_terminal(descriptor) ? 'y' : 'n';
    }
    return terminal_answers[descriptor] == 'y';
}

// It goes round the buffer, since `output` may be a file.
static void crt_send(Object sequence) {
    if (!crt_is_terminal(1)) return;
    flush_output();
    java_print(java_stdout(), text_join("\033[", sequence));
    java_write_failed(java_stdout());
}

static void crt_send_number(int number, Object letter) {
    crt_send(text_join(text_of_long(number), letter));
}

// The window: how many columns and rows lie before it, and its size, or 0 for the whole screen.
static int window_left;
static int window_top;
static int window_width;
static int window_height;

void crt_goto(int x, int y) {
    if (x < 1 || y < 1 || window_width > 0 && (x > window_width || y > window_height)) return;
    Object row = text_join(text_of_long(window_top + y), ";");
    crt_send(text_join(row, text_join(text_of_long(window_left + x), "H")));
}

void crt_window(int left, int top, int right, int bottom) {
    if (left < 1 || top < 1 || left > right || top > bottom) return;
    window_left = left - 1;
    window_top = top - 1;
    window_width = right - window_left;
    window_height = bottom - window_top;
    crt_goto(1, 1);
}

void crt_clear_screen(void) {
    if (window_width == 0) crt_send("2J");
    for (int y = 1; y <= window_height; y++) {
        crt_goto(1, y);
        crt_send_number(window_width, "X");
    }
    crt_goto(1, 1);
}

void crt_text_mode(int mode) {
    window_left = window_top = window_width = window_height = 0;
    crt_normal_video();
    crt_clear_screen();
}

void crt_clear_line(void) { crt_send("K"); }
void crt_insert_line(void) { crt_send("L"); }
void crt_delete_line(void) { crt_send("M"); }
void crt_high_video(void) { crt_send("1m"); }
void crt_low_video(void) { crt_send("22m"); }
void crt_normal_video(void) { crt_send("0m"); }
void crt_show_cursor(void) { crt_send("?25h"); }
void crt_hide_cursor(void) { crt_send("?25l"); }

// A terminal has no loudspeaker of its own.
void crt_sound(int hertz) {}
void crt_no_sound(void) {}

// The PC has blue in the lowest bit and red in the third, and a terminal the other way round.
static int ansi_colour(int colour) {
    return (colour & 1) << 2 | colour & 2 | colour >> 2 & 1;
}

void crt_text_colour(int colour) {
    crt_send_number((colour & 8 ? 90 : 30) + ansi_colour(colour), "m");
    crt_send_number(colour & 128 ? 5 : 25, "m");
}

void crt_text_background(int colour) {
    crt_send_number(40 + ansi_colour(colour), "m");
}

void crt_delay(int milliseconds) {
    if (!crt_is_terminal(1) || milliseconds <= 0) return;
    flush_output();
    java_sleep(milliseconds);
}

// Java cannot ask a terminal for single keys, so `stty` has to. Meanwhile Ctrl-C is a key too, since
// a signal would end the program with the terminal still in that state.
static void crt_want_keys(bool wants_keys) {
    Object command = "sh,-c,stty icanon echo isig </dev/tty";
    if (wants_keys) command = "sh,-c,stty -icanon -echo -isig min 1 </dev/tty";
    flush_output();
    if (java_exists(java_new_file("/dev/tty"))) {
        java_wait_for(java_start(java_runtime(), text_split(command, ",", 0)));
    }
}

static void crt_leave_keys(bool is_interrupted) {
    crt_want_keys(false);
    if (is_interrupted) exit(130);
}

// The second half of a key such as an arrow, which comes after a #0.
static int crt_next_key;

static bool crt_has_input(void) {
    return input_at < input_end || java_available(java_stdin()) > 0;
}

// Input that is no terminal never has to be waited for.
bool crt_key_pressed(void) {
    if (!crt_is_terminal(0) || crt_next_key != 0) return true;
    crt_want_keys(true);
    bool has_input = crt_has_input();
    crt_leave_keys(has_input && peek() == 3);
    return has_input;
}

int crt_read_key(void) {
    if (!crt_is_terminal(0)) return pascal_read_char();
    int key = crt_next_key;
    crt_next_key = 0;
    if (key != 0) return key;
    crt_want_keys(true);
    key = pascal_read_char();
    if (key == 27 && crt_has_input() && peek() == '[') {
        input_at++;
        while ((key = pascal_read_char()) >= '0' && key < 'A') {}
        int known = text_find("ABCDHF", key, 0);
        crt_next_key = known < 0 ? key : text_at("HPMKGO", known);
        key = 0;
    }
    crt_leave_keys(key == 3);
    return key == '\n' ? '\r' : key == 127 ? '\b' : key;
}

// The terminal answers with ESC [ row ; column R.
static int crt_where(bool wants_row) {
    if (!crt_is_terminal(0) || !crt_is_terminal(1)) return 1;
    crt_want_keys(true);
    crt_send("6n");
    while (peek() >= 0 && getchar() != '[') {}
    int row = read_int();
    getchar();
    int column = read_int();
    getchar();
    crt_want_keys(false);
    return wants_row ? row - window_top : column - window_left;
}

int crt_where_x(void) { return crt_where(false); }
int crt_where_y(void) { return crt_where(true); }
