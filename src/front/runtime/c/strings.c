// What <ctype.h> and <string.h> declare. A returned pointer needs a box, and so a class. The
// commonest routines therefore return an index or nothing, and the compiler makes the pointer.

int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return islower(c) || isupper(c); }
int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isxdigit(int c) { return digit_value(c) < 16; }
int isblank(int c) { return c == ' ' || c == '\t'; }
int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
int isgraph(int c) { return c > ' ' && c <= '~'; }
int isprint(int c) { return c >= ' ' && c <= '~'; }
int ispunct(int c) { return isgraph(c) && !isalnum(c); }
int iscntrl(int c) { return (c >= 0 && c < ' ') || c == 127; }
int tolower(int c) { return isupper(c) ? c - 'A' + 'a' : c; }
int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }

// 16 for what is no digit in any base that we read.
static int digit_value(int c) {
    if (isdigit(c)) return c - '0';
    return (c | 32) >= 'a' && (c | 32) <= 'f' ? (c | 32) - 'a' + 10 : 16;
}

int strlen(char *string) {
    int length = 0;
    while (string[length] != 0) length++;
    return length;
}

int strncmp(char *left, char *right, long count) {
    for (int i = 0; i != count; i++) {
        if (left[i] != right[i] || left[i] == 0) return (left[i] & 255) - (right[i] & 255);
    }
    return 0;
}

int strcmp(char *left, char *right) {
    return strncmp(left, right, -1);
}

void copy_string(char *to, char *from) {
    for (int i = 0; (to[i] = from[i]) != 0;) i++;
}

void copy_string_padded(char *to, char *from, int count) {
    int i = 0;
    for (; i < count && from[i] != 0; i++) to[i] = from[i];
    for (; i < count; i++) to[i] = 0;
}

void append_string_prefix(char *to, char *from, int count) {
    int end = strlen(to);
    for (int i = 0; i != count && from[i] != 0; i++) to[end++] = from[i];
    to[end] = 0;
}

void append_string(char *to, char *from) {
    append_string_prefix(to, from, -1);
}

// Each search gives -1 when it finds nothing.

int find_char(char *string, int c) {
    for (int i = 0;; i++) {
        if (string[i] == (char) c) return i;
        if (string[i] == 0) return -1;
    }
}

int find_last_char(char *string, int c) {
    int i = strlen(string);
    while (i >= 0 && string[i] != (char) c) i--;
    return i;
}

int find_string(char *string, char *wanted) {
    int length = strlen(wanted);
    for (int i = 0;; i++) {
        if (strncmp(&string[i], wanted, length) == 0) return i;
        if (string[i] == 0) return -1;
    }
}

long atol(char *string) {
    int i = 0;
    while (isspace(string[i])) i++;
    bool is_negative = string[i] == '-';
    if (is_negative || string[i] == '+') i++;
    long value = 0;
    for (; isdigit(string[i]); i++) value = with_digit(value, 10, string[i] - '0');
    return signed_value(value, is_negative);
}

int atoi(char *string) {
    return atol(string);
}

[[converts]]
double atof(char *string) {
    start_scanning_string(string);
    scan_start();
    double value = scan_real(0);
    end_scanning_string();
    return value;
}

Object text_of_string(char *string) {
    Object text = new_builder();
    for (int i = 0; string[i] != 0; i++) builder_add(text, string[i] & 255);
    return text_of_object(text);
}

int isascii(int c) { return c >= 0 && c < 128; }
int toascii(int c) { return c & 127; }

long strnlen(char *string, long most) {
    int length = 0;
    while (length != most && string[length] != 0) length++;
    return length;
}

int strncasecmp(char *left, char *right, long count) {
    for (int i = 0; i != count; i++) {
        int difference = tolower(left[i] & 255) - tolower(right[i] & 255);
        if (difference != 0 || left[i] == 0) return difference;
    }
    return 0;
}

int strcasecmp(char *left, char *right) {
    return strncasecmp(left, right, -1);
}

long strspn(char *string, char *wanted) {
    int length = 0;
    while (string[length] != 0 && find_char(wanted, string[length]) >= 0) length++;
    return length;
}

long strcspn(char *string, char *unwanted) {
    int length = 0;
    while (find_char(unwanted, string[length]) < 0) length++;
    return length;
}

int find_any(char *string, char *wanted) {
    int index = strcspn(string, wanted);
    return string[index] != 0 ? index : -1;
}

int find_byte(char *bytes, int c, long count) {
    for (int i = 0; i < count; i++) {
        if (bytes[i] == (char) c) return i;
    }
    return -1;
}

char *strndup(char *string, long most) {
    int length = strnlen(string, most);
    char *copy = malloc(length + 1);
    copy_string_padded(copy, string, length);
    return copy;
}

char *strdup(char *string) {
    return strndup(string, -1);
}

char *strtok_r(char *string, char *separators, char **rest) {
    if (string == NULL) string = *rest;
    if (string == NULL) return NULL;
    string += strspn(string, separators);
    *rest = string + strcspn(string, separators);
    if (*string == 0) return NULL;
    if (**rest != 0) *(*rest)++ = 0;
    return string;
}

static char *after_token;

char *strtok(char *string, char *separators) {
    return strtok_r(string, separators, &after_token);
}
