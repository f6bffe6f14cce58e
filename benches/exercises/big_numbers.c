/* Long multiplication on the digits in a struct, with `unsigned long` carries. */
#include <stdio.h>

typedef struct { int length; unsigned digits[12000]; } Big;

void multiply(Big *n, unsigned factor) {
    unsigned long carry = 0;
    for (int i = 0; i < n->length || carry; i++) {
        if (i == n->length) n->digits[n->length++] = 0;
        carry += (unsigned long)n->digits[i] * factor;
        n->digits[i] = carry % 1000000000;
        carry /= 1000000000;
    }
}

int main(void) {
    static Big n = {1, {1}};
    unsigned sum = 0;
    for (unsigned k = 2; k <= 25000; k++) multiply(&n, k);
    for (int i = 0; i < n.length; i++) sum = sum * 7 + n.digits[i];
    printf("%d %u\n", n.length, sum);
    return 0;
}
