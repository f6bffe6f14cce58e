// What three-address text needs at run time. These are loaded with the rest of the runtime.

// The course IR's memory: the globals, then a frame for each call that is under way. Addresses
// start well above 0, so that a small number that is taken for an address is caught.
[[uses_words]]
static int *memory_words;
static int memory_capacity;
[[uses_words]]
static int memory_length;

// Reserves zeroed memory, and gives its address.
int enter_frame(int bytes) {
    int start = memory_length;
    if (bytes < 0 || bytes > 0x7fff0000 - start * 4) fail("out of memory");
    memory_length += bytes / 4;
    if (memory_length > memory_capacity) grow_memory(start);
    for (int i = start; i < memory_length; i++) memory_words[i] = 0;
    return 4096 + start * 4;
}

static void grow_memory(int kept) {
    memory_capacity = memory_length + (memory_length < 0x4000000 ? memory_length : 0x4000000);
    int *grown = malloc(memory_capacity * sizeof(int));
    for (int i = 0; i < kept; i++) grown[i] = memory_words[i];
    memory_words = grown;
}

void leave_frame(int address) {
    memory_length = word_at(address);
}

static int word_at(int address) {
    return (address - 4096) >> 2;
}

static int checked_word_at(int address) {
    int word = word_at(address);
    if ((address & 3) != 0 || word < 0 || word >= memory_length) fail_address(address);
    return word;
}

static void fail_address(int address) {
    int word = word_at(address);
    if (word >= 0 && word < memory_length) fail_with("address", address, " is not a multiple of 4");
    fail_with("address", address, " is outside the memory in use");
}

int load_word(int address) {
    int word = checked_word_at(address);
    return memory_words[word];
}

void store_word(int address, int value) {
    int word = checked_word_at(address);
    memory_words[word] = value;
}

// Turns an offset in bytes into a number of elements.
int element_index(int offset, int width) {
    if (offset % width != 0) fail_offset(offset, width);
    return offset / width;
}

static void fail_offset(int offset, int width) {
    Object rule = text_join(" is not a multiple of the element's width, ", text_of_long(width));
    fail_with("offset", offset, rule);
}

long floor_remainder(long dividend, long divisor) {
    long remainder = dividend % divisor;
    return remainder != 0 && (remainder < 0) != (divisor < 0) ? remainder + divisor : remainder;
}

long floor_divide(long dividend, long divisor) {
    long quotient = dividend / divisor;
    return dividend % divisor != 0 && (dividend < 0) != (divisor < 0) ? quotient - 1 : quotient;
}

// `x ↑ y` of two integers. It wraps, as a product does.
long long_power(long base, long exponent) {
    return integer_power(base, exponent);
}


// Reads a variable that was taken for an integer, and must not lose a fraction in silence.
int read_whole(void) {
    int value = read_int();
    if (peek() == '.') fail("unreadable input: expected an integer, found a real number");
    return value;
}

// For --count. The report is made when the program ends.
static long instructions_executed;
static char count_digits[20];

static void count_instruction(void) {
    instructions_executed++;
}

// The program could print a count of its own, so `test` names a file that is out of its reach.
static void report_count(void) {
    Object count = text_of_long(instructions_executed), file = java_property("tac2jvm.count");
    if (file == NULL) {
        java_print_line(java_stderr(), text_join("instructions executed: ", count));
        return;
    }
    text_to_bytes(count, 0, text_length(count), count_digits);
    java_file_write(java_open(java_new_file(file), "rw"), count_digits, text_length(count));
}

// For --trace. A line is printed between the two, if the first allows it.
static int lines_traced;

static bool start_trace(void) {
    if (lines_traced > 100000) return false;
    select_stream(2);
    if (lines_traced++ < 100000) return true;
    print_text("the trace stops after 100000 steps, and the program goes on");
    end_trace();
    return false;
}

static void end_trace(void) {
    print_newline();
    select_stream(1);
}

static void trace_address(void) {
    print_text("(an address)");
}

static void trace_aggregate(void) {
    print_text("(an array or a record)");
}

// For Bril.

void print_space(void) {
    print_char(' ');
}

// 17 decimals, and an exponent if the number is very large or very small.
void print_bril_float(double value) {
    if (isnan(value)) {
        print_text("NaN");
        return;
    }
    if (signbit(value)) print_char('-');
    if (!isfinite(value)) {
        print_text("Infinity");
        return;
    }
    bool is_fixed = value == 0 || fabs(log10(fabs(value))) < 10;
    expand(value);
    round_half_even(17 + (is_fixed ? decimal_point : 1));
    if (is_fixed) print_fixed(17, true);
    else print_scientific(17, true, 'e', 1);
}

// In UTF-8: a first byte that tells the length, then six bits a byte.
void print_code_point(unsigned code) {
    int rest = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    print_char(rest == 0 ? code : 0xff80 >> rest | code >> 6 * rest);
    while (rest-- > 0) print_char(0x80 | code >> 6 * rest & 0x3f);
}

unsigned int2char(long code) {
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    if (code < 0 || code > 0x10ffff || is_surrogate) fail_with("no character has the code", code, "");
    return code;
}

long float2bits(double value) {
    return bits_of_double(value);
}

double bits2float(long bits) {
    return from_bits_double(bits);
}

// For a `main` that takes one value from each argument of the command line.
static void expect_values(Object arguments, int count, Object parameters) {
    variable_list = text_join("the parameters of `main` are: ", parameters);
    setting_values = arguments;
    setting_count = java_array_length(arguments);
    if (setting_count == count) return;
    Object given = text_join(", but is given ", text_of_long(setting_count));
    Object wanted = text_join(text_of_long(count), " argument");
    if (count != 1) wanted = text_join(wanted, "s");
    reject_argument("main", text_join(text_join("takes ", wanted), given));
}

static long long_argument(int index, Object name) {
    setting_name = name;
    return integer_setting(index, -0x7fffffffffffffff - 1, 0x7fffffffffffffff);
}

static double real_argument(int index, Object name) {
    setting_name = name;
    return real_setting(index);
}

static bool boolean_argument(int index, Object name) {
    setting_name = name;
    return boolean_setting(index);
}

static unsigned code_point_argument(int index, Object name) {
    setting_name = name;
    Object text = java_array_element(setting_values, index);
    if (!text_matches(text, "(?s).")) reject_setting(index, "one character");
    if (text_length(text) == 1) return text_at(text, 0);
    return 0x10000 + ((text_at(text, 0) & 0x3ff) << 10 | text_at(text, 1) & 0x3ff);
}
