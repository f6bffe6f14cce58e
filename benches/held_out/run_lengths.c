/* A reader and a writer, which each keep `char *`s in a struct. */
#include <stdio.h>

typedef struct { unsigned char *next, *end; } Reader;
typedef struct { unsigned char *start, *next; } Writer;
unsigned char plain[100000], packed[200000], unpacked[100000];

int get(Reader *r) { return r->next < r->end ? *r->next++ : -1; }
void put(Writer *w, int byte) { *w->next++ = byte; }

void pack(Reader *r, Writer *w) {
    for (int byte = get(r); byte >= 0;) {
        int first = byte, count = 0;
        for (; byte == first && count < 255; byte = get(r)) count++;
        put(w, count);
        put(w, first);
    }
}

void unpack(Reader *r, Writer *w) {
    for (int count; (count = get(r)) >= 0;)
        for (int byte = get(r); count > 0; count--) put(w, byte);
}

int main(void) {
    long total = 0;
    for (int i = 0; i < 100000; i++) plain[i] = (i / 3 + i / 7) % 5;
    for (int round = 0; round < 900; round++) {
        Reader from_plain = {plain + round, plain + 100000};
        Writer to_packed = {packed, packed}, to_unpacked = {unpacked, unpacked};
        pack(&from_plain, &to_packed);
        Reader from_packed = {packed, to_packed.next};
        unpack(&from_packed, &to_unpacked);
        total += to_packed.next - to_packed.start + unpacked[round];
    }
    printf("%ld\n", total);
    return 0;
}
