/* Fractions and complex numbers: small structs that functions take and return. */
#include <stdio.h>

typedef struct { long top, bottom; } Fraction;
typedef struct { double re, im; } Complex;

long gcd(long a, long b) { return b == 0 ? a : gcd(b, a % b); }

Fraction reduced(long top, long bottom) {
    long divisor = gcd(top, bottom);
    Fraction f = {top / divisor, bottom / divisor};
    return f;
}

Fraction plus(Fraction a, Fraction b) {
    return reduced(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom);
}

Complex times(Complex a, Complex b) {
    Complex c = {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    return c;
}

Complex power(Complex z, int n) {
    Complex one = {1, 0};
    if (n == 0) return one;
    Complex half = power(times(z, z), n / 2);
    return n % 2 ? times(half, z) : half;
}

int main(void) {
    long tops = 0;
    double total = 0;
    for (int i = 1; i <= 4000000; i++) {
        Complex z = {0.6, 0.8};
        tops += plus(reduced(i % 97, 12), reduced(5, i % 31 + 1)).top;
        total += power(z, i % 1000).re;
    }
    printf("%ld %.3f\n", tops, total);
    return 0;
}
