// The rest of Free Pascal's units `system`, `math` and `sysutils`.

// `randseed` is the program's own variable. The twister starts afresh when it has been changed.
static int last_seed;

static void follow_seed(int *seed) {
    if (twister_is_seeded && *seed == last_seed) return;
    seed_twister(*seed);
    last_seed = *seed = ~*seed;
}

void seeded_randomize(int *seed) {
    *seed = java_nanoseconds();
}

double seeded_random_real(int *seed) {
    follow_seed(seed);
    return random_real();
}

int seeded_random_below(int limit, int *seed) {
    follow_seed(seed);
    return random_below(limit);
}

long seeded_random_below_long(long limit, int *seed) {
    follow_seed(seed);
    return random_below_long(limit);
}

[[reads_arguments]]
static Object kept_arguments;

static void keep_arguments(Object arguments) {
    kept_arguments = arguments;
}

int argument_count(void) {
    return kept_arguments == NULL ? 0 : java_array_length(kept_arguments);
}

void argument_string(char *result, int number) {
    Object text = "";
    if (number == 0) text = "Main";
    if (number > 0 && number <= argument_count()) {
        text = java_array_element(kept_arguments, number - 1);
    }
    text = text_encoded(text);
    string_clear(result);
    string_append_text(result, 255, text);
}

// Where IEEE 754 gives a NaN or goes to minus infinity, Free Pascal stops. `name` is the function's.
double check_domain(double result, Object name) {
    if (isnan(result) || isinf(result) < 0) {
        fail(text_join(text_join("the argument of `", name), "` is outside its domain"));
    }
    return result;
}

double cotangent(double x) { return cos(x) / sin(x); }
double log_to_base(double base, double x) { return log(x) / log(base); }
double degrees_to_radians(double x) { return x * 3.141592653589793 / 180; }
double radians_to_degrees(double x) { return x * 180 / 3.141592653589793; }
int real_sign(double x) { return (x > 0) - (x < 0); }

void string_of_char(char *result, int c, int count) {
    string_clear(result);
    for (int i = 0; i < count; i++) string_append_char(result, -1, c);
}

void string_set_length(char *string, int capacity, int length) {
    if (length > 255 && capacity < 0) fail("not supported: strings of more than 255 characters");
    string_resize(string, capacity, length < 0 ? 0 : length > (capacity & 255) ? capacity : length);
}

void string_trim_left(char *result, char *string) {
    int start = 1;
    while (start <= string_length(string) && (string[start] & 255) <= ' ') start++;
    string_copy(result, string, start, 255);
}

void string_trim_right(char *result, char *string) {
    int length = string_length(string);
    while (length > 0 && (string[length] & 255) <= ' ') length--;
    string_copy(result, string, 1, length);
}

void string_trim(char *result, char *string) {
    string_trim_left(result, string);
    int length = string_length(result);
    while (length > 0 && (result[length] & 255) <= ' ') length--;
    string_resize(result, -1, length);
}

void string_left(char *result, char *string, int count) {
    string_copy(result, string, 1, count);
}

void string_right(char *result, char *string, int count) {
    string_copy(result, string, count < 0 ? 256 : string_length(string) - count + 1, count);
}

int string_compare_text(char *first, char *second) {
    char left[256];
    char right[256];
    string_change_case(left, first, true);
    string_change_case(right, second, true);
    return string_compare(left, right);
}

bool string_same_text(char *first, char *second) {
    return string_compare_text(first, second) == 0;
}

bool named_file_exists(char *name) {
    return file_exists(text_of_pascal_string(name));
}

bool named_file_remove(char *name) {
    return file_remove(text_of_pascal_string(name)) == 0;
}

void sleep_milliseconds(int milliseconds) {
    flush_output();
    if (milliseconds > 0) java_sleep(milliseconds);
}

long tick_count(void) {
    return java_nanoseconds() / 1000000;
}

// `format(s, [a, b])` is `pattern_start`, a call for each of the values, and then `pattern_end`.

static char pattern_text[256];
static int pattern_at;
static bool pattern_is_left;
static int pattern_width;
static int pattern_precision;

[[converts]]
void pattern_start(char *result, char *pattern) {
    string_clear(result);
    string_copy(pattern_text, pattern, 1, 255);
    pattern_at = 1;
}

static int pattern_peek(void) {
    return pattern_at <= string_length(pattern_text) ? pattern_text[pattern_at] & 255 : -1;
}

static int pattern_number(void) {
    int number = 0;
    while (isdigit(pattern_peek())) number = number * 10 + pattern_text[pattern_at++] - '0';
    return number;
}

// Copies what comes before the next conversion, and gives its letter, or -1 if there is none.
static int pattern_next(char *result) {
    for (int c; (c = pattern_peek()) >= 0;) {
        pattern_at++;
        if (c != '%' || pattern_peek() == '%' && pattern_at++ > 0) {
            string_append_char(result, -1, c);
            continue;
        }
        pattern_is_left = pattern_peek() == '-';
        pattern_at += pattern_is_left;
        pattern_width = pattern_number();
        pattern_precision = -1;
        if (pattern_peek() == '.') {
            pattern_at++;
            pattern_precision = pattern_number();
        }
        int letter = tolower(pattern_peek());
        pattern_at++;
        if (text_find("dfsx", letter, 0) < 0) fail("not supported: formats but %d, %f, %s and %x");
        return letter;
    }
    return -1;
}

// Tells whether the value is wanted at all.
static bool conversion_is_among(int letter, Object letters) {
    if (letter >= 0 && text_find(letters, letter, 0) < 0) fail("a value does not fit its format");
    return letter >= 0;
}

static void append_padded(char *result, char *field) {
    if (pattern_is_left) string_append(result, -1, field);
    for (int i = string_length(field); i < pattern_width; i++) string_append_char(result, -1, ' ');
    if (!pattern_is_left) string_append(result, -1, field);
}

// `%x` shows an integer of up to 32 bits with no more than those.
void pattern_integer(char *result, long value, bool is_long) {
    int letter = pattern_next(result);
    if (!conversion_is_among(letter, "dx")) return;
    char field[256];
    if (letter == 'x') {
        integer_to_hex(field, is_long ? value : value & 0xffffffffL, pattern_precision);
    } else {
        string_of_char(field, '-', value < 0);
        int digits = decimal_length(value) - (value < 0);
        for (; digits < pattern_precision; digits++) string_append_char(field, -1, '0');
        string_append_digits(field, -1, value);
    }
    append_padded(result, field);
}

void pattern_real(char *result, double value) {
    if (!conversion_is_among(pattern_next(result), "f")) return;
    char field[256];
    int decimals = pattern_precision < 0 ? 2 : pattern_precision > 18 ? 18 : pattern_precision;
    start_capture();
    write_real(fabs(value) * pow(10, decimals) < 0.5 ? 0 : value, 0, decimals);
    string_end_capture(field, 255);
    append_padded(result, field);
}

void pattern_string(char *result, char *value) {
    if (!conversion_is_among(pattern_next(result), "s")) return;
    char field[256];
    string_copy(field, value, 1, pattern_precision < 0 ? 255 : pattern_precision);
    append_padded(result, field);
}

void pattern_end(char *result) {
    if (pattern_next(result) >= 0) fail("a format has too few values");
}
