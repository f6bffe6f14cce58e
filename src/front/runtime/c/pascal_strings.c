// Pascal's short strings. Character 0 holds the length. A capacity of -1 is 255 too, but the
// string is a long one, so that running out of room is a fault.
//
// A #0 follows the last character of a long string, and scanners rely on it.

int string_length(char *string) {
    return string[0] & 255;
}

void string_clear(char *string) {
    string[0] = string[1] = 0;
}

static void string_resize(char *string, int capacity, int length) {
    string[0] = length;
    if (capacity < 0 && length < 255) string[length + 1] = 0;
}

void string_append_char(char *string, int capacity, int c) {
    int length = string_length(string);
    if (length < (capacity & 255)) {
        string[length + 1] = c;
        string[0] = length + 1;
        // A long string may be built as a short one of 255 characters.
        if ((capacity & 255) == 255 && length < 254) string[length + 2] = 0;
    } else if (capacity < 0) {
        fail("not supported: strings of more than 255 characters");
    }
}

// An array that starts at index 0 ends at its first #0.
void string_append_chars(char *string, int capacity, char *chars, int count, bool ends_at_zero) {
    for (int i = 0; i < count && !(ends_at_zero && chars[i] == 0); i++) {
        string_append_char(string, capacity, chars[i]);
    }
}

// Adds `count` characters of `from`, the first of which is number `start`.
static void string_append_part(char *string, int capacity, char *from, int start, int count) {
    int length = string_length(string), room = (capacity & 255) - length;
    if (count > room) {
        if (capacity < 0) fail("not supported: strings of more than 255 characters");
        count = room;
    }
    if (count <= 0) return;
    for (int i = 0; i < count; i++) string[length + 1 + i] = from[start + i];
    string_resize(string, (capacity & 255) == 255 ? -1 : capacity, length + count);
}

void string_append(char *string, int capacity, char *tail) {
    string_append_part(string, capacity, tail, 1, string_length(tail));
}

// What the string does not fill is #0.
void string_to_chars(char *chars, char *string, int count) {
    for (int i = 0; i < count; i++) chars[i] = i < string_length(string) ? string[i + 1] : 0;
}

int string_compare(char *first, char *second) {
    int longer_by = string_length(first) - string_length(second);
    int shared = longer_by < 0 ? string_length(first) : string_length(second);
    for (int i = 1; i <= shared; i++) {
        if (first[i] != second[i]) return (first[i] & 255) - (second[i] & 255);
    }
    return longer_by;
}

void string_copy(char *part, char *string, int start, int count) {
    if (start < 1) start = 1;
    string_clear(part);
    int left = string_length(string) - start + 1;
    string_append_part(part, 255, string, start, count < left ? count : left);
}

int string_pos(char *part, char *string) {
    return string_pos_from(part, string, 1);
}

int string_pos_from(char *part, char *string, int first) {
    int length = string_length(part);
    if (length == 0 || first < 1 || first > 255) return 0;
    for (int start = first - 1; start + length <= string_length(string); start++) {
        int same = 0;
        while (same < length && string[start + same + 1] == part[same + 1]) same++;
        if (same == length) return start + 1;
    }
    return 0;
}

void string_delete(char *string, int capacity, int start, int count) {
    int length = string_length(string);
    if (start < 1 || start > length || count < 1) return;
    if (count > length - start) count = length - start + 1;
    for (int i = start; i + count <= length; i++) string[i] = string[i + count];
    string_resize(string, capacity, length - count);
}

void string_insert(char *part, char *string, int capacity, int start) {
    char joined[256];
    char tail[256];
    string_copy(joined, string, 1, start < 1 ? 0 : start - 1);
    string_copy(tail, string, start, 255);
    string_append(joined, capacity, part);
    string_append(joined, capacity, tail);
    string_clear(string);
    string_append(string, capacity, joined);
}

void string_change_case(char *changed, char *string, bool is_upper) {
    string_resize(changed, -1, string_length(string));
    for (int i = 1; i <= string_length(string); i++) {
        changed[i] = is_upper ? toupper(string[i]) : tolower(string[i]);
    }
}

static void string_append_text(char *string, int capacity, Object text) {
    for (int i = 0; i < text_length(text); i++) string_append_char(string, capacity, text_at(text, i));
}

static Object text_of_pascal_string(char *string) {
    Object text = new_builder();
    for (int i = 1; i <= string_length(string); i++) builder_add(text, string[i] & 255);
    return text_of_object(text);
}

void string_write(char *string, int width) {
    write_chars(string + 1, width, string_length(string), false);
}

// Reads as much of the line as fits.
void string_read(char *string, int capacity) {
    string_clear(string);
    while (!eoln() && string_length(string) != capacity) {
        string_append_char(string, capacity, getchar());
    }
}
