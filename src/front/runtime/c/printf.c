// printf's conversions.
//
// The compiler prints the plain parts of a literal format directly. What is left for these routines
// is a conversion with flags, a width or a precision, and a format that is not a literal:
// `start_format`, then a `format_next_...` for each argument, then `end_format`.

static Object format;
static int format_at;

// The conversion that was read last. A precision that was not given is negative.
static int flags;
static int field_width;
static int precision;
static int value_bits;
static int conversion;

// The arguments that have come in for the `*`s of the next conversion.
static int stars[2];
static int stars_given;
static int stars_used;

static bool has_flag(int flag) {
    return (flags >> (flag - ' ') & 1) != 0;
}

static int format_char(void) {
    return format_at < text_length(format) ? text_at(format, format_at) : 0;
}

static bool format_char_is_in(Object choices) {
    return text_find(choices, format_char(), 0) >= 0;
}

// Prints up to the next conversion, and tells whether there is one.
static bool print_plain_text(void) {
    for (int c; (c = format_char()) != 0; format_at++) {
        if (c == '%' && !text_starts_with(format, "%%", format_at)) return true;
        if (c == '%') format_at++;
        print_char(c);
    }
    return false;
}

static int format_number(void) {
    if (format_char() == '*') {
        format_at++;
        return stars[stars_used++];
    }
    int number = 0;
    for (; isdigit(format_char()); format_at++) number = number * 10 + format_char() - '0';
    return number;
}

// Reads the conversion at `format_at`, unless a `*` in it still lacks its argument.
static bool read_conversion(void) {
    int start = format_at++;
    flags = stars_used = 0;
    for (; format_char_is_in("-+ #0'"); format_at++) flags |= 1 << (format_char() - ' ');
    field_width = format_number();
    if (field_width < 0) flags |= 1 << ('-' - ' ');
    field_width = abs(field_width);
    precision = -1;
    if (format_char() == '.') {
        format_at++;
        precision = format_number();
    }
    for (value_bits = 32; format_char_is_in("hlLqjzt"); format_at++) {
        value_bits = format_char() == 'h' ? value_bits / 2 : 64;
    }
    conversion = format_char();
    if (stars_used > stars_given) {
        format_at = start;
        return false;
    }
    format_at++;
    stars_given = 0;
    return true;
}

static void fail_format(void) {
    fail("the format of printf does not match its arguments");
}

// Goes to the next conversion, which must be one of `fitting`. A surplus argument has none.
static bool expect_conversion(Object fitting) {
    if (!print_plain_text()) return false;
    if (!read_conversion() || text_find(fitting, conversion, 0) < 0) fail_format();
    return true;
}

// Prints what comes before a body of `length` characters: padding and `prefix`, in either order.
// Returns how many spaces must follow the body.
static int open_field(Object prefix, int length, bool may_pad_with_zeros) {
    int padding = field_width - text_length(prefix) - length;
    bool with_zeros = may_pad_with_zeros && has_flag('0');
    if (!has_flag('-') && !with_zeros) print_repeated(' ', padding);
    print_text(prefix);
    if (has_flag('-')) return padding;
    if (with_zeros) print_repeated('0', padding);
    return 0;
}

static Object sign_of(bool is_negative) {
    if (is_negative) return "-";
    if (has_flag('+')) return "+";
    if (has_flag(' ')) return " ";
    return "";
}

static Object text_in_capitals(Object text) {
    Object capitals = new_builder();
    for (int i = 0; i < text_length(text); i++) builder_add(capitals, toupper(text_at(text, i)));
    return text_of_object(capitals);
}

// `text` in the case of the conversion's letter.
static Object cased(Object text) {
    return conversion < 'a' ? text_in_capitals(text) : text;
}

static void print_text_field(Object prefix, Object body) {
    int spaces = open_field(prefix, text_length(body), false);
    print_text(body);
    print_repeated(' ', spaces);
}

static void convert_integer(long value) {
    bool is_signed = conversion == 'd' || conversion == 'i';
    int base = conversion == 'o' ? 8 : (conversion | 32) == 'x' ? 16 : 10;
    value = value << (64 - value_bits) >> (64 - value_bits);
    Object prefix = "";
    if (is_signed) prefix = sign_of(value < 0);
    if (base == 16 && value != 0 && has_flag('#')) prefix = cased("0x");
    if (value < 0 && is_signed) value = -value;
    else if (value < 0 && value_bits < 64) value += 1L << value_bits;

    Object body = "";
    if (value != 0 || precision != 0) body = cased(text_of_unsigned(value, base));
    int zeros = precision > text_length(body) ? precision - text_length(body) : 0;
    if (base == 8 && has_flag('#') && zeros == 0 && !text_starts_with(body, "0", 0)) zeros = 1;
    int spaces = open_field(prefix, zeros + text_length(body), precision < 0);
    print_repeated('0', zeros);
    print_text(body);
    print_repeated(' ', spaces);
}

static void convert_hexadecimal(double value) {
    long bits = significand(value);
    int decimals = precision;
    if (decimals < 0) {
        for (decimals = 13; decimals > 0 && (bits >> (52 - 4 * decimals) & 15) == 0;) decimals--;
    } else if (decimals < 13) {
        int dropped = 52 - 4 * decimals;
        bits += (1L << (dropped - 1)) - 1 + (bits >> dropped & 1);
    }
    int exponent = value == 0 ? 0 : binary_exponent(value);
    bool with_point = decimals > 0 || has_flag('#');
    int length = 3 + with_point + decimals + decimal_length(abs(exponent));
    int spaces = open_field(text_join(sign_of(signbit(value)), cased("0x")), length, true);
    Object alphabet = cased("0123456789abcdef");
    for (int i = 0; i <= decimals; i++) {
        print_char(text_at(alphabet, i > 13 ? 0 : bits >> (52 - 4 * i) & 15));
        if (i == 0 && with_point) print_char('.');
    }
    print_exponent(conversion + 'p' - 'a', exponent, 1);
    print_repeated(' ', spaces);
}

static void convert_decimal(double value) {
    int decimals = precision < 0 ? 6 : precision;
    bool is_fixed = (conversion | 32) == 'f';
    expand(value);
    if ((conversion | 32) == 'g') {
        int significant = decimals == 0 ? 1 : decimals;
        round_half_even(significant);
        is_fixed = decimal_point > -4 && decimal_point <= significant;
        decimals = (has_flag('#') ? significant : digit_count) - (is_fixed ? decimal_point : 1);
        if (decimals < 0) decimals = 0;
    } else {
        round_half_even(decimals + (is_fixed ? decimal_point : 1));
    }
    bool with_point = decimals > 0 || has_flag('#');
    int length = 5 + with_point + decimals + (abs(decimal_point - 1) >= 100);
    if (is_fixed) length = fixed_length(decimals, with_point);
    int spaces = open_field(sign_of(signbit(value)), length, true);
    if (is_fixed) print_fixed(decimals, with_point);
    else print_scientific(decimals, with_point, conversion < 'a' ? 'E' : 'e', 2);
    print_repeated(' ', spaces);
}

void start_format(Object text) {
    format = text;
    format_at = 0;
}

void format_next_integer(long value) {
    if (!print_plain_text()) return;
    if (!read_conversion()) stars[stars_given++] = value;
    else if (conversion == 'c') print_text_field("", text_of_char(value & 255));
    else if (text_find("diuoxX", conversion, 0) >= 0) convert_integer(value);
    else fail_format();
}

void format_next_real(double value) {
    if (!expect_conversion("fFeEgGaA")) return;
    if (isnan(value)) print_text_field(sign_of(signbit(value)), cased("nan"));
    else if (!isfinite(value)) print_text_field(sign_of(value < 0), cased("inf"));
    else if ((conversion | 32) == 'a') convert_hexadecimal(value);
    else convert_decimal(value);
}

void format_next_string(char *string) {
    if (!expect_conversion("s")) return;
    if (string == NULL) {
        if (precision < 0 || precision >= 6) print_text_field("", "(null)");
        else print_text_field("", "");
        return;
    }
    int length = 0;
    while (length != precision && string[length] != 0) length++;
    int spaces = open_field("", length, false);
    print_chars(string, length);
    print_repeated(' ', spaces);
}

void end_format(void) {
    expect_conversion("");
}

// One conversion alone, as in format_integer("%5d", n).

void format_integer(Object text, long value) {
    start_format(text);
    format_next_integer(value);
}

void format_real(Object text, double value) {
    start_format(text);
    format_next_real(value);
}

void format_string(Object text, char *string) {
    start_format(text);
    format_next_string(string);
}
