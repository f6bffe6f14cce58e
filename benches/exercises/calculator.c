/* A recursive-descent calculator, whose place in the text is a `char *` in a struct. */
#include <ctype.h>
#include <stdio.h>

typedef struct { const char *at; int errors; } Parser;

static long sum(Parser *p);

static char peek(Parser *p) {
    while (*p->at == ' ')
        p->at++;
    return *p->at;
}

static long factor(Parser *p) {
    long value = 0;
    if (peek(p) == '(') {
        p->at++;
        value = sum(p);
        if (peek(p) == ')') p->at++; else p->errors++;
        return value;
    }
    while (isdigit(*p->at))
        value = value * 10 + (*p->at++ - '0');
    return value;
}

static long product(Parser *p) {
    long value = factor(p);
    while (peek(p) == '*') {
        p->at++;
        value = value * factor(p) % 1000003;
    }
    return value;
}

static long sum(Parser *p) {
    long value = product(p);
    for (char sign; (sign = peek(p)) == '+' || sign == '-';) {
        p->at++;
        value += sign == '+' ? product(p) : -product(p);
    }
    return value;
}

int main(void) {
    static char text[60000];
    int length = 0;
    long total = 0;
    for (int i = 0; i < 1500; i++)
        length += sprintf(text + length, i % 3 ? "%d * (%d + 7) - " : "(%d*%d) + ", i, i * i % 1009);
    sprintf(text + length, "1");
    for (int round = 0; round < 9000; round++) {
        Parser p = {text, 0};
        text[1] = '1' + round % 9;
        total = (total + sum(&p) + p.errors) % 1000003;
    }
    printf("%ld\n", total);
    return 0;
}
