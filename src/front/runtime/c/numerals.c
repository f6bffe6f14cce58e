// strtol and its like, and the rule for overflow that scanf and atol share with them.

static bool has_overflowed;

// The value of a numeral once it has one more digit. It stops at the greatest `unsigned long`.
static long with_digit(long value, int base, int digit) {
    if (value >> 57 == 0 || (unsigned long) value <= (unsigned long) (-1L - digit) / base) return value * base + digit;
    has_overflowed = true;
    return -1;
}

// The `long` that is nearest to a numeral whose digits give `magnitude`.
static long signed_value(long magnitude, bool is_negative) {
    if (magnitude >= 0) return is_negative ? -magnitude : magnitude;
    has_overflowed |= !is_negative || magnitude != 1L << 63;
    return is_negative ? 1L << 63 : ~(1L << 63);
}

// The same as an `unsigned long`, where a minus sign wraps round.
static long unsigned_value(long magnitude, bool is_negative) {
    return is_negative && !has_overflowed ? -magnitude : magnitude;
}

static int value_of_letter(int c) {
    return isdigit(c) ? c - '0' : isalpha(c) ? tolower(c) - 'a' + 10 : 36;
}

static long convert_numeral(char *string, char **end, int base, bool is_signed) {
    if (base < 0 || base == 1 || base > 36) {
        error_number = 22;
        return 0;
    }
    int i = 0;
    while (isspace(string[i])) i++;
    bool is_negative = string[i] == '-';
    if (is_negative || string[i] == '+') i++;
    if ((base == 0 || base == 16) && string[i] == '0' && tolower(string[i + 1]) == 'x' && isxdigit(string[i + 2])) {
        base = 16;
        i += 2;
    }
    if (base == 0) base = string[i] == '0' ? 8 : 10;
    int first = i;
    long value = 0;
    has_overflowed = false;
    for (; value_of_letter(string[i]) < base; i++) value = with_digit(value, base, value_of_letter(string[i]));
    if (end != NULL) *end = i == first ? string : &string[i];
    value = is_signed ? signed_value(value, is_negative) : unsigned_value(value, is_negative);
    if (has_overflowed) error_number = 34;
    return value;
}

[[converts]]
long strtol(char *string, char **end, int base) { return convert_numeral(string, end, base, true); }
[[converts]]
long strtoul(char *string, char **end, int base) { return convert_numeral(string, end, base, false); }

// The longest start of a string that is a real number, in the form that Java parses.
static Object real_numeral(char *string, char **end) {
    Object form = "(?i)\\s*[+-]?(inf(inity)?|nan|0x([0-9a-f]+\\.?|\\.[0-9a-f])[0-9a-f]*(p[+-]?\\d+)?|(\\d+\\.?|\\.\\d)\\d*(e[+-]?\\d+)?)";
    int length = strspn(string, " \t\n\v\f\r");
    length += strspn(&string[length], "+-.0123456789abcdefinptxyABCDEFINPTXY");
    Object text = new_builder();
    for (int i = 0; i < length; i++) builder_add(text, string[i]);
    text = text_of_object(text);
    while (length > 0 && !text_matches(text_slice(text, 0, length), form)) length--;
    if (end != NULL) *end = &string[length];
    if (length == 0) return "0";
    text = text_trimmed(text_slice(text, 0, length));
    if (text_matches(text, "(?i).*nan")) return "NaN";
    if (text_matches(text, "(?i)-inf.*")) return "-Infinity";
    if (text_matches(text, "(?i).?inf.*")) return "Infinity";
    if (text_matches(text, "(?i).*x[^p]*")) return text_join(text, "p0");
    return text;
}

// A numeral that is finite and not zero may still come out as one of those.
static void note_range_error(Object numeral, double value) {
    if ((isinf(value) || value == 0) && text_matches(numeral, "[^eEpP]*[1-9].*")) error_number = 34;
}

double strtod(char *string, char **end) {
    Object numeral = real_numeral(string, end);
    note_range_error(numeral, java_parse_double(numeral));
    return java_parse_double(numeral);
}

float strtof(char *string, char **end) {
    Object numeral = real_numeral(string, end);
    note_range_error(numeral, java_parse_float(numeral));
    return java_parse_float(numeral);
}
