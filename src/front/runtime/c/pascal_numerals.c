// Between numbers and Pascal's strings: `str`, `val`, and their kin in `sysutils`.

static void string_append_digits(char *string, int capacity, long value) {
    if (value / 10 != 0) string_append_digits(string, capacity, value / 10);
    string_append_char(string, capacity, '0' + (value < 0 ? -(value % 10) : value % 10));
}

void string_str(long value, int width, char *string, int capacity) {
    string_clear(string);
    for (int i = decimal_length(value); i < width; i++) string_append_char(string, capacity, ' ');
    if (value < 0) string_append_char(string, capacity, '-');
    string_append_digits(string, capacity, value);
}

void string_str_unsigned(long value, int width, char *string, int capacity) {
    Object digits = text_of_unsigned(value, 10);
    string_clear(string);
    for (int i = text_length(digits); i < width; i++) string_append_char(string, capacity, ' ');
    string_append_text(string, capacity, digits);
}

// `str` of any other value is `write` between `start_capture` and this.
void string_end_capture(char *string, int capacity) {
    char captured[257];
    end_capture(captured, sizeof captured);
    string_clear(string);
    string_append_chars(string, capacity, captured, sizeof captured, true);
}

// The position in the string that `val` has reached. In the end it is 0 if all went well.
static int wrong_position;

// Where the last conversion went wrong, or 0.
[[converts]]
int string_value_error(void) {
    return wrong_position;
}

static int numeral_peek(char *string) {
    return wrong_position <= string_length(string) ? string[wrong_position] & 255 : 0;
}

static bool numeral_accept(char *string, int c) {
    if (tolower(numeral_peek(string)) != c) return false;
    wrong_position++;
    return true;
}

// Takes a sign if there is one, and tells whether it is a minus.
static bool numeral_sign(char *string) {
    return !numeral_accept(string, '+') && numeral_accept(string, '-');
}

static void numeral_start(char *string) {
    wrong_position = 1;
    while (numeral_accept(string, ' ') || numeral_accept(string, '\t')) {}
}

static int numeral_base(char *string) {
    if (numeral_accept(string, '$') || numeral_accept(string, 'x')) return 16;
    if (numeral_accept(string, '&')) return 8;
    if (numeral_accept(string, '%')) return 2;
    if (!numeral_accept(string, '0')) return 10;
    if (numeral_accept(string, 'x')) return 16;
    wrong_position--;
    return 10;
}

// Digits may fill all 64 bits, unless they are the decimal ones of a signed number.
static long integer_value(char *string, bool is_unsigned) {
    numeral_start(string);
    bool is_negative = numeral_sign(string);
    int base = numeral_base(string);
    if (is_negative && is_unsigned) return 0;
    long most = base == 10 && !is_unsigned ? 0x7fffffffffffffff + is_negative : -1;
    long value = 0;
    do {
        int digit = digit_value(numeral_peek(string));
        if (digit >= base || value < 0 || value > divide_unsigned(most - digit, base)) return 0;
        value = value * base + digit;
        wrong_position++;
    } while (numeral_peek(string) != 0);
    wrong_position = 0;
    return is_negative ? -value : value;
}

// Each of these three gives 0 if the string is no such number.

[[converts]]
long string_value(char *string) {
    return integer_value(string, false);
}

[[converts]]
long string_unsigned_value(char *string) {
    return integer_value(string, true);
}

[[converts]]
double string_real_value(char *string) {
    numeral_start(string);
    double sign = numeral_sign(string) ? -1 : 1;
    Object numeral = new_builder();
    Object whole = text_of_pascal_string(string);
    Object rest = text_slice(whole, wrong_position - 1, text_length(whole));
    if (text_matches(rest, "(?i)inf|nan")) {
        wrong_position = 0;
        return text_matches(rest, "(?i)inf") ? sign / 0 : sqrt(-1);
    }
    if (numeral_peek(string) == 0) return 0;
    move_digits(string, numeral);
    builder_add(numeral, '.');
    if (numeral_accept(string, '.')) move_digits(string, numeral);
    builder_add(numeral, '0');
    if (numeral_accept(string, 'e')) {
        builder_add(numeral, 'e');
        int start = wrong_position;
        if (numeral_sign(string)) builder_add(numeral, '-');
        builder_add(numeral, '0');
        move_digits(string, numeral);
        if (wrong_position == start) return 0;
    }
    if (wrong_position <= string_length(string)) return 0;
    wrong_position = 0;
    return sign * java_parse_double(text_of_object(numeral));
}

static void move_digits(char *string, Object numeral) {
    while (isdigit(numeral_peek(string))) builder_add(numeral, string[wrong_position++]);
}

void integer_to_string(char *result, long value) {
    string_str(value, 0, result, 255);
}

void unsigned_to_string(char *result, long value) {
    string_str_unsigned(value, 0, result, 255);
}

void integer_to_hex(char *result, long value, int least_digits) {
    Object digits = text_in_capitals(text_of_unsigned(value, 16));
    string_of_char(result, '0', least_digits - text_length(digits));
    string_append_text(result, -1, digits);
}

static void insist_on_number(char *string, Object what) {
    if (wrong_position == 0) return;
    fail(text_join(text_join("`", text_of_pascal_string(string)), text_join("` is not ", what)));
}

[[converts]]
long string_to_integer(char *string) {
    long value = string_value(string);
    insist_on_number(string, "an integer");
    return value;
}

[[converts]]
long string_to_integer_or(char *string, long otherwise) {
    long value = string_value(string);
    return wrong_position == 0 ? value : otherwise;
}

[[converts]]
bool string_try_integer(char *string, int *value) {
    *value = string_value(string);
    return wrong_position == 0;
}

[[converts]]
double string_to_real(char *string) {
    char trimmed[256];
    string_trim(trimmed, string);
    double value = string_real_value(trimmed);
    insist_on_number(string, "a number");
    return value;
}

[[converts]]
void real_to_string(char *result, double value) {
    general_to_string(result, value, 17);
}

[[converts]]
void single_to_string(char *result, double value) {
    general_to_string(result, value, 10);
}

// With up to 15 of the digits that are `known`, and an exponent only if the value is very large or
// very small.
static void general_to_string(char *result, double value, int known) {
    start_capture();
    if (!isfinite(value)) {
        write_real(value, 0, 0);
    } else {
        round_as_pascal(15, expand_as_pascal(value, known));
        if (value < 0) print_char('-');
        int decimals = digit_count > decimal_point ? digit_count - decimal_point : 0;
        if (decimal_point > -5 && decimal_point <= (known < 15 ? known : 15)) {
            print_fixed(decimals, decimals > 0);
        } else {
            print_digits(0, 1);
            if (digit_count > 1) print_char('.');
            print_digits(1, digit_count - 1);
            print_char('E');
            print_int(decimal_point - 1);
        }
    }
    string_end_capture(result, 255);
}
