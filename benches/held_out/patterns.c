/* Matches wildcards against a table of structs that each have a `char *`. */
#include <stdio.h>
#include <string.h>

struct file { char *name; int size; } files[500];
char names[500][24];

int matches(const char *pattern, const char *name) {
    if (*pattern == '\0') return *name == '\0';
    if (*pattern == '*') return matches(pattern + 1, name) || (*name && matches(pattern, name + 1));
    return *name && (*pattern == '?' || *pattern == *name) && matches(pattern + 1, name + 1);
}

const char *extension(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : "";
}

int main(void) {
    const char *patterns[] = {"*1*.c", "file?2*", "*_*5.pas", "*"};
    long total = 0;
    for (int i = 0; i < 500; i++) {
        sprintf(names[i], "file%d_%d.%s", i, i * i % 97, i % 3 ? "c" : "pas");
        files[i].name = names[i];
        files[i].size = i;
    }
    for (int round = 0; round < 16000; round++)
        for (int i = 0; i < 500; i++)
            if (matches(patterns[round % 4], files[i].name))
                total += files[i].size + strlen(extension(files[i].name));
    printf("%ld\n", total);
    return 0;
}
