// The command line: a fragment's starting values, and the arguments of C's main.

// The arguments, each of the form name=value,value.
static Object settings;
static Object variable_list;

static void reject_argument(Object name, Object why) {
    Object message = text_join(text_join("error: `", name), text_join("` ", why));
    complain(text_join(text_join(message, "\n"), text_decoded(variable_list)), 2);
}

// `names` has a space before and after each name. `list` describes the variables to the user.
static void read_settings(Object arguments, Object names, Object list) {
    settings = arguments;
    variable_list = list;
    for (int i = 0; i < java_array_length(arguments); i++) {
        Object argument = java_array_element(arguments, i);
        int equals = text_find(argument, '=', 0);
        if (equals < 0) reject_argument(argument, "is not of the form name=value");
        Object name = text_slice(argument, 0, equals);
        Object spaced = text_join(text_join(" ", name), " ");
        if (text_find(name, ' ', 0) >= 0 || text_search(text_decoded(names), spaced) < 0) {
            reject_argument(name, "is not a variable that can be set");
        }
    }
}

// The setting that is being read.
static Object setting_name;
static Object setting_values;
static int setting_count;

// Turns to the variable `name`, and tells how many values it was given. The others are zero.
static int open_setting(Object name, int capacity) {
    setting_count = 0;
    for (int i = 0; i < java_array_length(settings); i++) {
        Object argument = java_array_element(settings, i);
        setting_name = text_decoded(name);
        if (!text_starts_with(argument, text_join(setting_name, "="), 0)) continue;
        Object values = text_slice(argument, text_length(setting_name) + 1, text_length(argument));
        setting_values = text_split(values, ",", -1);
        setting_count = java_array_length(setting_values);
    }
    if (setting_count > capacity) {
        Object most = text_of_long(capacity);
        reject_argument(setting_name, text_join("is given too many values: it holds ", most));
    }
    return setting_count;
}

static Object setting_text(int index) {
    return text_trimmed(java_array_element(setting_values, index));
}

static void reject_setting(int index, Object wanted) {
    Object found = text_join(text_join(", not `", setting_text(index)), "`");
    reject_argument(setting_name, text_join(text_join("takes ", wanted), found));
}

static long integer_setting(int index, long low, long high) {
    if (index >= setting_count) return 0;
    Object text = setting_text(index);
    bool is_negative = text_starts_with(text, "-", 0);
    int at = is_negative || text_starts_with(text, "+", 0);
    bool is_valid = at < text_length(text);
    // Negative numbers reach one further than positive ones, so work with those.
    long negated = 0;
    long least = -0x7fffffffffffffff - is_negative;
    for (; is_valid && at < text_length(text); at++) {
        int digit = text_at(text, at) - '0';
        is_valid = digit >= 0 && digit <= 9 && negated >= (least + digit) / 10;
        negated = negated * 10 - digit;
    }
    long value = is_negative ? negated : -negated;
    if (!is_valid || value < low || value > high) {
        reject_setting(index, text_join("an integer in ", text_of_range(low, high)));
    }
    return value;
}

// Most of a fragment's variables are plain integers, and this keeps the code for each one short.
static int int_setting(Object name) {
    open_setting(name, 1);
    return integer_setting(0, -2147483647 - 1, 2147483647);
}

static double real_setting(int index) {
    if (index >= setting_count) return 0;
    Object text = setting_text(index);
    Object pattern = "[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?";
    if (!text_matches(text, pattern)) reject_setting(index, "a number");
    return java_parse_double(text);
}

static bool boolean_setting(int index) {
    if (index >= setting_count) return 0;
    if (text_equals_in_any_case(setting_text(index), "true")) return true;
    if (text_equals_in_any_case(setting_text(index), "false")) return false;
    if (!text_matches(setting_text(index), "[01]")) reject_setting(index, "true or false");
    return text_at(setting_text(index), 0) == '1';
}

static int char_setting(int index) {
    if (index >= setting_count) return 0;
    Object text = java_array_element(setting_values, index);
    if (!text_matches(text, "[\\x00-\\x7f]")) reject_setting(index, "one ASCII character");
    return text_at(text, 0);
}

// `names` has a space after each name.
static int enumerator_setting(int index, Object names) {
    if (index >= setting_count) return 0;
    Object choices = text_split(text_decoded(names), " ", 0);
    for (int value = 0; value < java_array_length(choices); value++) {
        Object choice = java_array_element(choices, value);
        if (text_equals_in_any_case(setting_text(index), choice)) return value;
    }
    reject_setting(index, text_join("one of ", text_trimmed(text_decoded(names))));
    return 0;
}

static int count_argv(Object arguments) {
    return java_array_length(arguments) + 1;
}

// Only a main that asks for argv brings this in, and so pays for stored pointers.
static char **make_argv(Object arguments) {
    int count = count_argv(arguments);
    char **argv = malloc((count + 1) * sizeof(char *));
    for (int i = 0; i < count; i++) {
        Object text = "Main";
        if (i > 0) text = java_array_element(arguments, i - 1);
        text = text_encoded(text);
        argv[i] = malloc(text_length(text) + 1);
        text_to_bytes(text, 0, text_length(text), argv[i]);
    }
    return argv;
}
