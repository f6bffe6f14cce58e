/* A hash table whose entries keep a `char *`, and a function that returns one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { char *word; int count; struct entry *next; };
struct entry *buckets[4096];

char *next_word(char *text, char *word) {
    while (*text == ' ') text++;
    while (*text > ' ') *word++ = *text++;
    *word = '\0';
    return text;
}

struct entry *find(const char *word) {
    unsigned hash = 0;
    for (const char *c = word; *c; c++) hash = hash * 31 + *c;
    struct entry *e = buckets[hash % 4096];
    while (e && strcmp(e->word, word) != 0) e = e->next;
    if (!e) {
        e = malloc(sizeof *e);
        e->word = malloc(strlen(word) + 1);
        strcpy(e->word, word);
        e->count = 0;
        e->next = buckets[hash % 4096];
        buckets[hash % 4096] = e;
    }
    return e;
}

int main(void) {
    static char text[200001];
    char word[256];
    unsigned seed = 1;
    int most = 0;
    for (int i = 0; i < 200000; i++) {
        seed = seed * 1103515245 + 12345;
        text[i] = i % 7 == 6 || (seed >> 16) % 6 == 0 ? ' ' : 'a' + (seed >> 20) % 5;
    }
    for (int round = 0; round < 260; round++)
        for (char *at = text; *at;) {
            at = next_word(at, word);
            struct entry *e = find(word);
            if (++e->count > most) most = e->count;
        }
    printf("%d\n", most);
    return 0;
}
