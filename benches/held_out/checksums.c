/* Unsigned arithmetic on bytes, through a table of function pointers. */
#include <stdio.h>

unsigned char block[65536];
unsigned table[256];

unsigned crc(const unsigned char *data, int length) {
    unsigned sum = ~0u;
    while (length--) sum = table[(sum ^ *data++) & 255] ^ sum >> 8;
    return ~sum;
}

unsigned adler(const unsigned char *data, int length) {
    unsigned a = 1, b = 0;
    for (int i = 0; i < length; i++) {
        a = (a + data[i]) % 65521;
        b = (b + a) % 65521;
    }
    return b << 16 | a;
}

int main(void) {
    unsigned (*sums[])(const unsigned char *, int) = {crc, adler};
    unsigned total = 0;
    for (unsigned n = 0; n < 256; n++) {
        table[n] = n;
        for (int k = 0; k < 8; k++) table[n] = table[n] & 1 ? 0xedb88320 ^ table[n] >> 1 : table[n] >> 1;
    }
    for (int round = 0; round < 1800; round++) {
        block[round * 31] = total;
        total += sums[round % 2](block, sizeof block);
    }
    printf("%u\n", total);
    return 0;
}
